"""An entry with too many faulty QSOs reaches the committee's mail with a button to disqualify it."""

from datetime import date

import pytest

from tests.support.club import simulated

pytestmark = pytest.mark.usefixtures("no_site")

KT_KUP, SENT, CLOSED = "kt-kup-srbije", "2026-09-20T10:00+02:00", "2026-09-27T00:01+02:00"


def test_the_committee_disqualifies_an_entry_with_too_many_faults_at_one_press(club):
    (club.folder / "kup.toml").write_text(f"extends = '{KT_KUP}'\nconditions.min_qsos = {{}}")
    club.configure(["kup.toml"])
    club.send_all(simulated(KT_KUP, date(2026, 9, 19), stations=5, error_rate=0.05, slips=["exchange"]), SENT)
    (mail,) = (each for each in club.tick(CLOSED) if "Deadline passed" in each.message["Subject"])
    assert "more than the 3% that the rules allow" in mail.words
    call = mail.button("disqualify").subject.split()[2]
    assert club.entries()[call]["status"] != "disqualified"
    club.press(mail, "disqualify", call, arrived=CLOSED, typed="Over 3% faulty")
    club.tick(CLOSED)
    assert club.entries()[call]["status"] == "disqualified"
