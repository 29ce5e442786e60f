"""A small edition in its appeal window, in which YU1AB has lost one QSO and appealed."""

from tests.support.club import DAY, IN_WINDOW, UNOFFICIAL, address

CALLS = ("YU1AB", "YU1CD", "YU7EF", "YT2GH")
LOST_LINE = 5
"""In YU1AB's log, which has the receipt 1."""
RESTORE = f"/committee/decide/restore?target=1&value={LOST_LINE}"


def whole_log(call):
    """The log of a contest in which everyone works everyone."""
    lines = []
    for other in CALLS:
        if other != call:
            minute = CALLS.index(call) + CALLS.index(other)
            sent, received = (
                [each for each in CALLS if each != a].index(b) + 1 for a, b in ((call, other), (other, call))
            )
            lines.append(f"QSO: 3530 CW {DAY} 17{minute:02} {call} 599 {sent:03} BG {other} 599 {received:03} BG\n")
    return (
        f"START-OF-LOG: 3.0\nCALLSIGN: {call}\nCATEGORY: SO\nOPERATORS: {call}\n{''.join(lines)}END-OF-LOG:\n".encode()
    )


def play_to_the_appeal(web, appeal="I copied YU1CD right. Please look again.", subject="Appeal", **own_logs):
    for call in CALLS:
        data = own_logs.get(call) or whole_log(call)
        web.club.send_log(call, data=data.replace(b"YU1CD 599 001", b"YU1CD 599 007") if call == "YU1AB" else data)
    web.tick(UNOFFICIAL)
    web.club.mail(subject, text=appeal, arrived=IN_WINDOW, sender=address("YU1AB"))
    web.tick(IN_WINDOW)
