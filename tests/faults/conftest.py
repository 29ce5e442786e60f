import pytest

from tests.support.club import Club
from tests.support.proxy import proxy_to


@pytest.fixture
def dovecot_club(tmp_path, dovecot, smtp, copied_database):
    return Club(tmp_path, dovecot, smtp)


@pytest.fixture
def imap_line(club):
    with proxy_to(club.imap.port) as proxy:
        club.configure(imap_port=proxy.port)
        yield proxy


@pytest.fixture
def smtp_line(club):
    with proxy_to(club.smtp.port) as proxy:
        club.configure(smtp_port=proxy.port)
        yield proxy
