"""Turns what the judging flagged into matters for the manager."""

from collections.abc import Iterator, Sequence
from hashlib import sha256

from robot.club.context import Context
from robot.digest.matter import REMARKS, Matter, decision_command
from robot.store.tables import EditionRow
from robot.text.words import Words
from scoring.radio.bands import band_label
from scoring.review.flags import Flag


def flag_matters(context: Context, words: Words, edition: EditionRow, flags: Sequence[Flag]) -> Iterator[Matter]:
    arrivals = {log.station: log.received for log in context.store.submissions.of_edition(edition)}
    decided = {(each.action, each.station) for each in context.store.decisions.in_force(edition)}
    # A large contest has scores of doubts about single QSOs, which must not bury what concerns a whole log.
    for flag in sorted(flags, key=lambda flag: flag.line is not None):
        if flag.action in ("disqualify", "unrank", "checklog") and (flag.action, flag.station) in decided:
            continue
        identity = repr((edition.id, flag.station, flag.band, flag.problem.code, flag.line))
        key = "flag-" + sha256(identity.encode()).hexdigest()[:8]
        line = words("checks.line", line=flag.problem.line) if flag.problem.line else ""
        where = ", ".join(filter(None, (f"{flag.station} {band_label(flag.band)}".strip(), line)))
        text = f"{where} ({words.day(edition.date)}): {words.problem(flag.problem)}"
        if flag.action:
            decide = decision_command(context, words, flag.action, *_arguments(flag), edition=edition)
            commands = f"{decide}\n{context.command('dismiss', key)}"
            yield Matter(key, arrivals[flag.station], text, commands, [flag.problem.quote], once=True)
        else:
            command = context.command("dismiss", REMARKS)
            yield Matter(key, arrivals[flag.station], text, command, once=True, is_remark=True)


def _arguments(flag: Flag) -> list[str]:
    if flag.action == "shift":
        value = [f"--minutes={flag.value}"]
    elif flag.action in ("restore", "void"):
        value = [str(flag.line)]
    elif flag.action in ("category", "locator", "code"):
        value = [flag.value or flag.action.upper()]
    else:
        value = []
    return [flag.station, *value, *(["--band", flag.band] if flag.band else [])]
