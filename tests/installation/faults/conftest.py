import os
import subprocess
import tempfile
from contextlib import ExitStack
from pathlib import Path

import pytest

from tests.databases import migrated_sqlite
from tests.installation.faults.postgres import Cluster
from tests.installation.faults.site import ServedSite

collect_ignore = ["settings.py"]  # For the site's processes alone


@pytest.fixture(scope="package")
def running_site(tmp_path_factory):
    """One for all the trials, on the kind of database that the suite is using."""
    with ExitStack() as stack:
        disk = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="flarereport-faults-")))
        mount = ["mount", "-t", "tmpfs", "-o", "size=160m", "tmpfs", disk]
        if subprocess.run(mount, capture_output=True).returncode == 0:
            stack.callback(subprocess.run, ["umount", "--lazy", disk], check=True)
        disk.chmod(0o755)
        cluster = None
        if os.environ.get("DATABASE_URL"):
            cluster = Cluster(disk / "postgres")
            cluster.start()
            stack.callback(cluster.stop)
        site = ServedSite(disk, tmp_path_factory.mktemp("faults"), cluster)
        if not cluster:
            migrated_sqlite(site.data)
        seeding = site.run("shell", "-c", "from tests.installation.faults.seed import seed; seed()")
        assert seeding.returncode == 0, seeding.stderr
        yield stack.enter_context(site.serving())


@pytest.fixture
def site(running_site):
    running_site.lines.clear()
    yield running_site
    print(running_site.log)  # Shown if the test fails
