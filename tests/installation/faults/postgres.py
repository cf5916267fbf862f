"""A PostgreSQL of the trials' own, which they may stop. It wants a password."""

import os
import shutil
import subprocess
from pathlib import Path

# PostgreSQL refuses to run as root.
OWNER = "postgres" if os.geteuid() == 0 else None
PASSWORD = "only-for-tests"


class Cluster:
    def __init__(self, folder):
        self.folder = folder
        self.url = f"postgres://postgres:{PASSWORD}@/postgres?host={folder}"
        folder.mkdir()
        (folder / "password").write_text(PASSWORD)
        if OWNER:
            shutil.chown(folder, OWNER)
        options = ["--auth=scram-sha-256", "--pwfile=password", "--locale=C.UTF-8", "--no-sync"]
        self._run("initdb", "-U", "postgres", "--encoding=UTF8", *options)

    def start(self):
        options = f"-k {self.folder} -c listen_addresses= -c fsync=off"
        self._run("pg_ctl", "-l", "log", "-w", "-o", options, "start")

    def stop(self):
        """Without a checkpoint, as in a power cut."""
        self._run("pg_ctl", "-m", "immediate", "stop")

    @property
    def pid(self):
        return int((self.folder / "data/postmaster.pid").read_text().split()[0])

    def _run(self, program, *arguments):
        versions = Path("/usr/lib/postgresql").iterdir()
        newest = max(versions, key=lambda path: float(path.name))
        command = [newest / "bin" / program, "-D", "data", *arguments]
        subprocess.run(command, cwd=self.folder, user=OWNER, check=True, stdout=subprocess.DEVNULL)
