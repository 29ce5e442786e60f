import os
from pathlib import Path

import pytest

from scoring.rules import country_file
from tests.support import servers
from tests.support.club import Club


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
def club(tmp_path, request, smtp):
    """On Dovecot where it is installed, because a new account there is quicker than a new pymap."""
    return Club(tmp_path, request.getfixturevalue("dovecot" if servers.dovecot_program() else "pymap_only"), smtp)


@pytest.fixture
def club_on_each_server(tmp_path, imap, smtp):
    return Club(tmp_path, imap, smtp)
