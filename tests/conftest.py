import gc
import os
from pathlib import Path

import pytest

from robot.store.database import database_path, open_store
from scoring.rules import country_file
from tests.support import servers, shortcuts
from tests.support.club import Club


def pytest_collection_finish():
    gc.freeze()  # The modules and the tests stay to the end, and need not be searched for garbage.


@pytest.fixture(scope="session", autouse=True)
def compiled_once():
    with pytest.MonkeyPatch.context() as patch:
        shortcuts.share_compiled_queries(patch)
        shortcuts.share_compiled_templates(patch)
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
def club(tmp_path, request, smtp, copied_database):
    """On Dovecot where it is installed, because a new account there is quicker than a new pymap."""
    return Club(tmp_path, request.getfixturevalue("dovecot" if servers.dovecot_program() else "pymap_only"), smtp)


@pytest.fixture
def club_on_each_server(tmp_path, imap, smtp):
    return Club(tmp_path, imap, smtp)
