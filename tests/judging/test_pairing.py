import pytest

from scoring.review.uniques import uniques
from tests.judging.builder import LIKE_B, MARATON, NO_THRESHOLDS, SUMADIJA, VIDOVDAN, A, B, C, Contest, D, maraton


@pytest.fixture
def contest():
    return Contest(MARATON, *NO_THRESHOLDS)


def test_serials_decide_before_the_nearest_time(contest):
    first, second = contest.qso(A, B, 5), contest.qso(A, B, 8)
    contest.forget(first[1])
    second[1].minute -= 3
    assert contest.verdicts(first[0], second[0]) == ["not_in_log", "ok"]


def test_with_equal_serials_the_nearest_time_decides(contest):
    first, second = contest.qso(A, B, 5), contest.qso(A, B, 7)
    contest.forget(first[1])
    first[0].sent, first[0].received = second[0].sent, second[0].received
    assert contest.verdicts(first[0], second[0]) == ["not_in_log", "ok"]


@pytest.mark.parametrize(("wrong_serials", "verdict"), [(0, "time_mismatch"), (1, "time_mismatch"), (2, "not_in_log")])
def test_lines_far_apart_need_a_serial(contest, wrong_serials, verdict):
    lines = contest.qso(A, B)
    lines[0].minute += 15
    for line in lines[:wrong_serials]:
        contest.copy(line, serial="77")
    assert contest.verdicts(*lines) == [verdict] * 2


@pytest.mark.parametrize(
    ("logged", "serials", "code", "paired"),
    [
        ("YU7BBX", 1, False, True),
        ("Y7UBBB", 1, False, True),
        ("YU7BBX", 0, True, False),
        ("YU7BXX", 2, False, True),
        ("YU7BXX", 1, True, True),
        ("YU7BXX", 1, False, False),
        ("YU7XXX", 2, True, True),
        ("YOHPX", 2, True, True),
        ("YU7XXX", 2, False, False),
        ("YU7XXX", 1, True, False),
    ],
)
def test_what_a_miscopied_call_needs(contest, logged, serials, code, paired):
    ours, theirs = contest.qso(A, B)
    ours.call = logged
    for line in (theirs, ours)[serials:]:
        contest.copy(line, serial="77")
    contest.copy(ours, code="BG" if code else "NS")
    assert contest.verdicts(ours, theirs) == (["busted_call", "ok"] if paired else ["unverified", "not_in_log"])


@pytest.mark.parametrize(("apart", "verdict"), [(3, "busted_call"), (4, "unverified")])
def test_a_miscopied_call_is_sought_within_the_tolerance(contest, apart, verdict):
    ours, _ = contest.qso(A, B)
    ours.call, ours.minute = "YU7BBX", ours.minute + apart
    assert contest.verdicts(ours) == [verdict]


def test_a_call_miscopied_as_another_entrant(contest):
    ours, theirs = contest.qso(A, B)
    contest.qso("YU7BBD", C)
    ours.call = "YU7BBD"
    assert contest.verdicts(ours, theirs) == ["busted_call", "ok"]


@pytest.mark.parametrize(
    ("serial", "verdicts"), [("1", ["unverified", "time_mismatch"]), ("9", ["busted_call", "not_in_log"])]
)
def test_a_miscopy_comes_after_two_serials_and_before_one(contest, serial, verdicts):
    (miscopied, theirs), (distant, spare) = contest.qso(A, B, 5), contest.qso(A, B, 25)
    contest.forget(spare)
    miscopied.call = "YU7BBX"
    distant.sent = theirs.received
    contest.copy(distant, serial=serial)
    assert contest.verdicts(miscopied, distant) == verdicts


def test_vd_stands_in_for_a_serial():
    contest = Contest(VIDOVDAN, sends={A: "VD", B: "VD"})
    ours, theirs = contest.qso(A, B)
    ours.call = "YU7BXX"
    assert contest.verdicts(ours, theirs) == ["busted_call", "ok"]


def test_an_added_suffix_is_no_miscopy(contest):
    ours, theirs = contest.qso(A, f"{B}/7")
    ours.call, theirs.call = B, f"9A/{A}/P"
    assert contest.verdicts(ours, theirs) == ["ok", "ok"]


def unique_calls(contest):
    return {line.qso.call: guess for line, guess in uniques(contest.judge()).items()}


def test_a_unique_counts_and_is_told_with_its_likely_call(contest):
    contest.silent = {"YU9XY", "YU9YX", "YU9XZ", "YU2QQ"}
    contest.sends = {"YU9XZ": "NS"}
    contest.work("YU9XY", [B, C])
    lines = [ours for ours, _ in contest.work(A, ["YU9YX", "YU9XZ", "YU2QQ", D])]
    assert contest.verdicts(*lines[:3]) == ["unverified"] * 3
    assert unique_calls(contest) == {"YU9YX": "YU9XY", "YU9XZ": "", "YU2QQ": ""}


def test_a_unique_beside_a_station_that_logs_us():
    contest = Contest(SUMADIJA, *NO_THRESHOLDS)
    ours, theirs = contest.qso(A, B)
    ours.call = "YU7BB"
    assert unique_calls(contest) == {}
    contest.copy(ours, serial="8")
    contest.copy(theirs, serial="9")
    assert unique_calls(contest) == {"YU7BB": B}


@pytest.mark.parametrize(
    ("serial", "verdicts"),
    [("77", ["busted_call", "ok", "not_in_log"]), ("1", ["ok", "not_in_log", "busted_exchange"])],
)
def test_exact_calls_with_no_serial_yield_to_a_miscopy_with_both(serial, verdicts):
    contest = maraton()
    ours, theirs = contest.qso(A, B)
    ours.call = LIKE_B
    rival, forgotten = contest.qso(LIKE_B, A)
    contest.forget(forgotten)
    contest.claim_sent(rival, serial=serial)
    assert contest.verdicts(ours, theirs, rival) == verdicts


def test_many_repeats_between_two_stations_still_pair_by_their_serials():
    contest = maraton()
    pairs = [contest.qso(A, B, at // 2) for at in range(50)]
    lines = contest.lines(*(ours for ours, _ in pairs))
    assert [line.partner.qso for line in lines] == [theirs for _, theirs in pairs]


def test_a_flood_of_lines_does_not_hide_a_true_miscopy():
    contest = maraton()
    ours, theirs = contest.qso(A, B)
    ours.call = LIKE_B
    for _ in range(60):
        flood, forgotten = contest.qso(C, A)
        contest.forget(forgotten)
        flood.sent, flood.received = ("599", "1", "NS"), theirs.received
    assert contest.verdicts(ours, theirs) == ["busted_call", "ok"]
