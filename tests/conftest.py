import gc
import os
from io import BytesIO
from types import SimpleNamespace

import pydyf
import pytest
from django.conf import settings as django_settings
from django.db import connection
from django.db.backends.base.operations import BaseDatabaseOperations
from hypothesis import settings

from events.audit import immutable
from events.documents import pdf
from events.documents.printed import Pdf
from plants.models import Role
from tests.databases import migrated_database, name_in
from tests.factories import make_plant, make_user

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
# By default Python looks for garbage so often that it takes a large part of the run.
gc.set_threshold(100_000)


def pytest_collection_finish():
    gc.freeze()  # Modules and collected tests never become garbage.


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """A missing tool may skip a test on a laptop, but never in CI."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
    return report


@pytest.fixture(scope="session")
def django_db_setup(django_db_blocker):
    """On SQLite it is a file, so that threads lock each other as they do in production."""
    with migrated_database(django_settings.DATA_DIR) as database:
        if database:
            connection.settings_dict["NAME"] = name_in(database)
        yield
        with django_db_blocker.unblock():
            connection.close()


@pytest.fixture(autouse=True)
def blank_pages(request, monkeypatch):
    """Typesetting is most of what an approval costs, so only tests marked `typeset` pay for it.
    The others still fill the template, and get a blank page that is really sealed.
    """

    def blank(html):
        document, file = pydyf.PDF(), BytesIO()
        page = {"Type": "/Page", "Parent": document.pages.reference, "MediaBox": "[0 0 595 842]"}
        document.add_page(pydyf.Dictionary(page))
        document.write(file)
        return Pdf(file.getvalue())

    if not request.node.get_closest_marker("typeset"):
        monkeypatch.setattr(pdf, "typesetter", SimpleNamespace(typeset=blank))


@pytest.fixture(scope="session", autouse=True)
def flush_past_the_triggers():
    """A transactional test ends by emptying every table, which the triggers would refuse."""
    flush = BaseDatabaseOperations.execute_sql_flush

    def lifted_flush(operations, statements):
        with immutable.lifted(operations.connection):
            flush(operations, statements)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(BaseDatabaseOperations, "execute_sql_flush", lifted_flush)
        yield


@pytest.fixture
def plant(db):
    return make_plant("E5600001", "測試一廠")


@pytest.fixture
def other_plant(db):
    return make_plant("P5800002", "測試二廠")


@pytest.fixture
def preparer(plant):
    return make_user("preparer", plant, Role.PREPARER, name="陳經辦")


@pytest.fixture
def supervisor(plant):
    return make_user("supervisor", plant, Role.SUPERVISOR, name="林主管")


@pytest.fixture
def manager(plant):
    return make_user("manager", plant, Role.MANAGER, name="張廠長")


@pytest.fixture
def executive(plant):
    return make_user("executive", plant, Role.EXECUTIVE, name="李經營")


@pytest.fixture
def signers(preparer, supervisor, manager, executive):
    return preparer, supervisor, manager, executive


@pytest.fixture
def operator(plant):
    return make_user("operator", plant, Role.OPERATOR, name="吳值班")


@pytest.fixture
def reader(plant):
    return make_user("reader", plant, Role.READER)


@pytest.fixture
def plant_admin(plant):
    return make_user("plant-admin", plant, Role.ADMIN)


@pytest.fixture
def neighbour(other_plant):
    return make_user("neighbour", other_plant, Role.PREPARER)


@pytest.fixture
def superuser(db):
    return make_user("root", is_superuser=True, is_staff=True)
