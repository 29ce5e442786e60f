import gc
import os
from pathlib import Path

import pytest
from jinja2 import Environment

from robot.store.database import database_path, open_store
from robot.timeline.site import publish_due
from scoring.rules import country_file
from tests.support import compiled_templates, servers, shortcuts
from tests.support.club import Club


def pytest_collection_finish():
    gc.freeze()  # The modules and the tests stay to the end, and need not be searched for garbage.


@pytest.fixture(scope="session", autouse=True)
def compiled_once(tmp_path_factory):
    base = tmp_path_factory.getbasetemp()
    (folder := (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "compiled").mkdir(exist_ok=True)
    with pytest.MonkeyPatch.context() as patch:
        shortcuts.share_compiled_queries(patch)
        shortcuts.share_parsed_toml(patch)
        patch.setenv(compiled_templates.FOLDER, str(folder))
        patch.setattr(Environment, "compile", compiled_templates.compile_once)
        yield


@pytest.fixture(scope="module")
def no_site():
    """For a module that never looks at the site, which is the dearest part of a tick to write."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("robot.service.tick.publish_due", lambda context: None)
        yield


@pytest.fixture
def with_site(monkeypatch):
    """For the one test in such a module that does."""
    monkeypatch.setattr("robot.service.tick.publish_due", publish_due)


@pytest.fixture(scope="session")
def drawn_pdfs():
    return {}


@pytest.fixture
def shared_pdfs(drawn_pdfs):
    """Only for whole robots. The tests of the PDFs themselves draw each one."""
    with pytest.MonkeyPatch.context() as patch:
        shortcuts.share_pdfs(patch, drawn_pdfs)
        yield


@pytest.fixture(scope="session")
def migrated_database(tmp_path_factory):
    folder = tmp_path_factory.mktemp("migrated")
    with open_store(folder, write=False):
        return database_path(folder)


@pytest.fixture
def copied_database(migrated_database):
    """Spares a club's first command the migrations. The tests of `init` and of migrations run them."""
    with pytest.MonkeyPatch.context() as patch:
        shortcuts.copy_new_databases(patch, migrated_database)
        yield


@pytest.fixture(scope="session", autouse=True)
def small_country_file():
    """No test depends on the machine's own, which changes."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(country_file, "SYSTEM_FILE", Path(__file__).parent / "support/cty.dat")
        yield country_file.SYSTEM_FILE


@pytest.fixture(scope="session")
def dovecot_daemon():
    if not servers.dovecot_program():
        missing = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        missing("Dovecot 2.3 is not installed: apt-get install --no-install-recommends dovecot-imapd")
    with servers.dovecot_daemon() as daemon:
        yield daemon


@pytest.fixture
def dovecot(dovecot_daemon):
    """A new account. Dovecot replaces an arrival time in the future with the present."""
    with dovecot_daemon.account() as account:
        yield account


@pytest.fixture
def pymap_only():
    with servers.pymap_server() as server:
        yield server


@pytest.fixture(params=["pymap_only", "dovecot"], ids=["pymap", "dovecot"])
def imap(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def smtp():
    with servers.scripted_smtp() as server:
        yield server


@pytest.fixture
def club(tmp_path, request, smtp, copied_database, shared_pdfs):
    """On Dovecot where it is installed, because a new account there is quicker than a new pymap."""
    return Club(tmp_path, request.getfixturevalue("dovecot" if servers.dovecot_program() else "pymap_only"), smtp)


@pytest.fixture
def club_on_each_server(tmp_path, imap, smtp, shared_pdfs):
    return Club(tmp_path, imap, smtp)
