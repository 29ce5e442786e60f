"""The one table of all that a person can do. Buttons, commands and the console's forms are made from its rows."""

from typing import Literal, NamedTuple

from robot.store.tables import AppealRow, DecisionRow, EditionRow, MailRow, OutgoingRow, SubmissionRow

Target = SubmissionRow | AppealRow | MailRow | DecisionRow | EditionRow | OutgoingRow


class Action(NamedTuple):
    target: type[Target] | None
    """The kind of row that it is about."""
    matter: str
    """Actions with one matter on one row exclude each other: after one, the others' offers are stale. It is stored."""
    fields: str = ""
    """The fields of `Choice` that it reads. Mailed buttons hold them in this order, so only add at the end."""
    words: Literal["", "reason", "answer", "appeal"] = ""
    """What the person writes for another to read."""
    apart: str = ""
    """The fields that tell one matter on a row from another."""
    opposite: str = ""
    """The action that takes it back. A decision is taken back by `undo`."""
    button: Literal["number", "call", "plain"] | None = "number"
    """What its button's subject names before the value, or None if it has no button."""
    command: str = ""
    """Its command. Capitals and flags stand for fields: see `robot.actions.commands`."""
    form: str | None = ""
    """The fields that a person types into the console, with ? after an optional one. None if it is not there."""
    by_entrant: bool = False
    publishes: bool = False
    """It cannot be taken back, so its offer is stale once the edition is held or its results change."""
    summary: str = ""
    """The help of its `decide` command."""


def _decision(
    matter: str,
    command: str,
    summary: str,
    fields: str = "",
    apart: str = "",
    form: str = "",
    button: Literal["number", "call", "plain"] = "call",
    target: type[Target] = SubmissionRow,
) -> Action:
    return Action(target, matter, fields, "reason", apart, "", button, f"decide {command}", form, summary=summary)


def _of_entrant(matter: str, fields: str = "", words: Literal["", "appeal"] = "", apart: str = "") -> Action:
    return Action(SubmissionRow, matter, fields, words, apart, button="plain", form=None, by_entrant=True)


# fmt: off
ACTIONS = {
    "choose": _of_entrant("category", "value", apart="value"),
    "mine": _of_entrant("log"),
    "not-mine": _of_entrant("log"),
    "appeal": _of_entrant("", "day", "appeal"),

    "accept": _decision("log", "accept RECEIPT --in-time --minutes",
        "Accept a refused, held or ignored log. It keeps its own arrival time.", "in_time minutes", button="number"),
    "redate": _decision("log", "redate RECEIPT",
        "Enter a log with an earlier edition's dates in the one that was open, and correct them.", button="number"),
    "refuse": _decision("log", "refuse RECEIPT", "Refuse a log, such as one sent under another's call.",
        button="number"),
    "category": _decision("category", "category CALL CATEGORY --band", "Set an entry's category.", "value",
        form="value", button="plain"),
    "checklog": _decision("standing", "checklog CALL --band", "Make a log a check log."),
    "unrank": _decision("standing", "unrank CALL --band", "Score an entry, but give it no place."),
    "disqualify": _decision("standing", "disqualify CALL --band",
        "Disqualify an entry. Its log still confirms others."),
    "locator": _decision("locator", "locator CALL LOCATOR --band", "Correct a log's own locator.", "value",
        form="value"),
    "code": _decision("code", "code CALL CODE --band", "Correct a log's own code.", "value", form="value"),
    "shift": _decision("shift", "shift CALL --minutes --lines --band --log",
        "Shift a log's clock. The shift ends if its sender replaces the log.", "minutes lines", "lines",
        "minutes lines?"),
    "restore": _decision("qso", "restore CALL LINE --band --log",
        "Count the QSO on one line of a log, whatever its verdict.", "line", "line"),
    "void": _decision("qso", "void CALL LINE --band --log", "Do not count the QSO on one line of a log.", "line",
        "line"),
    "accept-group": _decision("group", "accept-group KEY", "Keep all the logs of a doubtful group.", "value", "value",
        button="plain", target=EditionRow),
    "refuse-group": _decision("group", "refuse-group KEY", "Refuse all the logs of a doubtful group.", "value", "value",
        button="plain", target=EditionRow),
    "accept-all": _decision("all", "accept-all KEY", "Settle like tasks as the robot proposes, in one decision.",
        "value count moment", "value", button="plain", target=EditionRow),
    "undo": Action(DecisionRow, "decision", command="undo NUMBER"),

    "upheld": Action(AppealRow, "appeal", words="answer", opposite="reopen", command="answer NUMBER --upheld"),
    "rejected": Action(AppealRow, "appeal", words="answer", opposite="reopen", command="answer NUMBER --rejected"),
    "no-appeal": Action(AppealRow, "appeal", opposite="reopen", command="answer NUMBER --no-appeal"),
    "reopen": Action(AppealRow, "appeal", command="answer NUMBER --reopen"),
    "make-appeal": Action(MailRow, "letter", "edition station", command="make-appeal NUMBER --call"),

    "show": Action(MailRow, "", command="export --mail NUMBER", form=None),
    "replay": Action(MailRow, "replay", command="replay NUMBER"),
    "replay-many": Action(None, "replay", "value everything", button=None, command="replay KEY", form=None),
    "resend": Action(OutgoingRow, "resend", command="resend NUMBER --to"),
    "report-to": Action(SubmissionRow, "address", command="report-to RECEIPT --to"),
    "dismiss": Action(None, "matter", "value", apart="value", opposite="recall", command="dismiss KEY"),
    "recall": Action(None, "matter", "value", apart="value", opposite="dismiss", command="dismiss --undo KEY"),

    "hold": Action(EditionRow, "hold", opposite="resume", button="plain", command="hold"),
    "resume": Action(EditionRow, "hold", opposite="hold", button="plain", command="resume"),
    "advance": Action(EditionRow, "stage", "stage results", button="plain", command="advance", publishes=True),
    "rescore": Action(EditionRow, "rescore", "results", button="plain", command="rescore --notify", publishes=True),
    "awards": Action(EditionRow, "awards", "results", button="plain", command="awards --send", publishes=True),
    "go-on": Action(EditionRow, "lost", "results", button="plain", command="go-on", publishes=True),
    "close-year": Action(EditionRow, "year", "results", button="plain", command="close-year", publishes=True),
    "extend": Action(None, "deadline", "contest day moment", apart="contest day", button=None, command="extend",
        form="day time"),

    "import": Action(None, "", "contest day files moment address", button=None, command="import", form=None),
    "paper": Action(EditionRow, "", "files postmark address", "reason", button=None, command="decide paper",
        form="postmark sender?"),
    "references": Action(EditionRow, "", "files", button=None, command="import --reference"),
    "withdraw": Action(EditionRow, "", "value", button=None, command="withdraw KEY"),
    "import-results": Action(None, "table", "contest day files", apart="contest day", button=None,
        command="import-results"),
    "undo-results": Action(None, "table", "contest day", apart="contest day", button=None,
        command="import-results --undo"),
    "roster": Action(None, "roster", "contest files keep_clubs", apart="contest", opposite="roster-back", button=None,
        command="roster"),
    "roster-back": Action(None, "roster", "contest value", apart="contest", opposite="roster-back", button=None,
        command="roster --back KEY"),
    "new-roster": Action(EditionRow, "rescore", "results", button=None, command="rescore --new-roster --notify",
        publishes=True),
}
# fmt: on
