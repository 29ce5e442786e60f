"""A correction from the address of the standing log needs only the call in its subject."""

import pytest

from tests.support.club import SUNDAY, address, cabrillo

pytestmark = pytest.mark.usefixtures("no_site")

CORRECTED = cabrillo("YT5YT", ("YU1CD", "YU7EF"))


@pytest.mark.parametrize(
    ("sender", "data", "logs"),
    [
        (address("YT5YT"), CORRECTED, [("superseded", "SOCW"), ("accepted", "SOCW")]),
        (address("YT5YT"), cabrillo("YT5YT", category="SOSSB", mode="PH"), [("accepted", "SO")] * 2),
        ("other@example.org", CORRECTED, [("accepted", "SOCW"), ("rejected", "SO")]),
    ],
    ids=["a correction", "the other part", "from another address"],
)
def test_a_correction_keeps_the_category(club, sender, data, logs):
    club.send_log("YT5YT", subject="YT5YT SOCW")
    club.send_log("YT5YT", SUNDAY, data, "ispravka YT5YT", sender=sender)
    club.tick(SUNDAY)
    assert [(log["status"], log["category"]) for log in club.json("logs")] == logs
