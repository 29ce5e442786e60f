"""The commands and flags that go with an action's sentences, which themselves name none."""

from robot.text.words import Words
from scoring.common.messages import Message

_HINTS = {
    "not_scored": "`rescore` does it now.",
    "unreadable": "Use `export --log {receipt}` and `import`, or `decide refuse {receipt}`.",
    "no_log": "`logs` lists them.",
    "no_log_of_call": "`logs` lists them.",
    "log_does_not_stand": "`logs` lists them.",
    "no_decision": "`decisions` lists them.",
    "no_appeal": "`appeals` lists them.",
    "no_mail": "`status` lists them.",
    "no_outgoing_mail": "`outbox` lists them.",
    "no_group": "`status` shows each group's key.",
    "no_edition": "Set the date in [[contest]] and `replay {mail}`, or `import` the file with its --date.",
    "nothing_to_accept_late": "For that, add --in-time.",
    "nothing_to_accept_superseded": "Use `decide refuse`.",
    "nothing_to_accept_checklog": "Use `decide category`.",
    "empty_reason": "Give it with --reason.",
    "empty_answer": "Here, give it with --text.",
    "no_bands": "That is --band.",
    "no_qso": "`explain {call} OTHER-CALL` shows the line numbers.",
    "several_qsos": "Give it with --log.",
    "several_logs": "Give it with --log.",
    "no_paper_logs": "`import` takes a file all the same.",
    "appeal_not_dismissed": "Use `answer`.",
    "waits_for_appeals": "Use `answer`.",
    "waits_for_held_logs": "Use `decide accept` or `decide refuse`.",
    "blocks_results": "`status` shows the commands.",
    "waits_for_doubtful_logs": "`status` shows the commands.",
    "mail_unread": "Run `tick` until `status` shows no fault.",
    "logs_are_public": "Use `decide accept RECEIPT --in-time`.",
    "deadline_is_later": "`advance` closes early.",
    "not_official": "`status` shows what they wait for.",
    "year_not_over": "That is the key `cancelled` in [[contest]].",
    "acted_on": "`export` saves it.",
    "still_waiting": "`tick --retry` tries it at once.",
    "not_listed": "`status` shows each task's key in square brackets.",
    "reference.no_such_log": "`references` lists them.",
    "reference.published": "`rescore --preview` shows who would move, and `rescore` does it.",
    "stays_official": "`rescore` does that.",
    "told_tonight": "`rescore --notify` sends it now.",
    "nothing_to_publish": "Use `import` or `import-results`.",
    "without_address": "Give each one's with `report-to RECEIPT --to ADDRESS`, or `import` its log with --sender.",
    "none_alike": "`status` shows the commands.",
    "year_incomplete": "Use `import-results`, or `close-year`.",
    "most_are_lost": "Mend them and `rescore`, or use `go-on`.",
    "no_other_address": "Give it with --to.",
    "roster.may_keep_clubs": "That is --keep-clubs.",
    "keeps_roster": "--new-roster scores it with today's.",
    "keeps_countries": "--new-countries scores it with today's.",
}


def with_hint(problem: Message) -> str:
    hint = _HINTS.get(problem.code.removeprefix("action."), "").format_map(problem.values)
    return f"{Words('en').problem(problem)} {hint}".strip()
