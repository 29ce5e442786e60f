"""What a cross-check shows the committee. It is kept in a file until something that it depends on changes."""

from collections import Counter
from contextlib import suppress
from functools import partial
from hashlib import sha256
from pathlib import Path

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from robot.club.context import Context
from robot.editions.inputs import Inputs, LoadedInputs, StoredFile, inputs_of, load_inputs, submissions_from
from robot.editions.ledger import Ledger
from robot.editions.runs import judge_loaded, present_inputs
from robot.store.tables import EditionRow
from robot.system.version import VERSION
from robot.text.refusal import Refusal
from scoring.common.messages import Message
from scoring.entries.results import COUNTING, Results
from scoring.review.flags import review
from scoring.review.groups import Group, doubtful_groups
from scoring.review.soundness import ThinLog, confirmed_qsos, lost_share, thin_logs
from scoring.review.stakes import PlaceChange, Stake, place_changes, stakes
from scoring.score.standings import Share

_FOLDER = "cache"
_LOGS_TO_BE_MISSED = 3
_FEWEST_LOGS_TO_JUDGE_BY = 10
_BY_RULES_OR_DATES = ("out_of_period", "out_of_band", "wrong_mode", "incomplete", "ineligible")


class Doubt(Struct):
    group: Group
    changes: list[PlaceChange]
    """How the others would be placed without the group."""


class Dispute(Struct):
    """A log that was said not to be its call's, and the QSOs that other logs confirm in it and in the standing one."""

    receipt: int
    kept_out: Share
    standing: Share


class Survey(Struct):
    findings: list[Stake] = []
    """Each has only the first of the places that it would change."""
    doubts: list[Doubt] = []
    missing: list[tuple[str, int]] = []
    """The stations that are in many logs and sent none, each with the number of those logs, the highest first."""
    lost: Share = Share(0, 0)
    main_loss: str = ""
    """The verdict that costs the most QSOs."""
    thin: list[ThinLog] = []
    disputes: list[Dispute] = []
    """These two are looked for once the logs are in."""
    refusal: Message | None = None
    """Why the logs cannot be judged."""
    fingerprint: str = ""


def survey(context: Context, edition: EditionRow) -> Survey:
    """Surveys an edition's latest run or, while it is open, its logs as they stand. Only a change costs a cross-check.

    Within `context.atomically`, that is done outside the transaction.
    """
    run = None if edition.stage == "open" else context.store.editions.latest_run(edition)
    inputs = inputs_of(run) if run else present_inputs(context, edition)
    disowned = _disowned_logs(context, edition) if run else None
    fingerprint, path = _fingerprint(context, edition, inputs, disowned), _path(context, edition)
    with suppress(OSError, msgspec.DecodeError):
        kept = msgspec.json.decode(path.read_bytes(), type=Survey)
        if kept.fingerprint == fingerprint:
            return kept
    kept_out = None if disowned is None else load_inputs(context, edition, replace(inputs, logs=disowned)).files
    work = partial(_survey_and_keep, load_inputs(context, edition, inputs), kept_out, fingerprint, path)
    return context.slow(("survey", fingerprint), work)


def forget_survey(context: Context, edition: EditionRow) -> None:
    _path(context, edition).unlink(missing_ok=True)


def _path(context: Context, edition: EditionRow) -> Path:
    return context.config.data_dir / _FOLDER / f"survey-{edition.id}.json"


def _disowned_logs(context: Context, edition: EditionRow) -> tuple[tuple[int, bool], ...]:
    ledger, logs = Ledger(context, edition), context.store.submissions.of_edition(edition)
    disowned = (log for log in logs if log.why == "disowned" and not ledger.is_ruled_on(log))
    return tuple((log.id, False) for log in disowned if not ledger.is_late(log))


def _fingerprint(context: Context, edition: EditionRow, inputs: Inputs, disowned: object) -> str:
    # After a restore, a receipt may have gone to another log.
    logs = context.store.submissions.with_receipts(receipt for receipt, _ in inputs.logs)
    contents = [(log.blob, log.part, log.declared, log.sender) for _, log in sorted(logs.items())]
    return sha256(msgspec.json.encode((VERSION, edition.date, inputs, contents, disowned))).hexdigest()


def _survey_and_keep(loaded: LoadedInputs, kept_out: list[StoredFile] | None, fingerprint: str, path: Path) -> Survey:
    try:
        made = _survey(loaded, kept_out)
    except Refusal as refusal:
        made = Survey(refusal=refusal.message)
    made = replace(made, fingerprint=fingerprint)
    # A file that is not written, or is read when half written, only costs another cross-check.
    with suppress(OSError):
        path.parent.mkdir(mode=0o700, exist_ok=True)
        path.touch(mode=0o600)
        path.write_bytes(msgspec.json.encode(made))
    return made


def _survey(loaded: LoadedInputs, kept_out: list[StoredFile] | None) -> Survey:
    results = judge_loaded(loaded)
    findings = [replace(each, changes=each.changes[:1]) for each in stakes(results, review(results))]
    doubts = []
    for group in doubtful_groups(results, {file.receipt: file.sender for file in loaded.files if file.sender}):
        left_out = set(group.receipts)
        others = loaded._replace(files=[file for file in loaded.files if file.receipt not in left_out])
        doubts.append(Doubt(group, place_changes(results, judge_loaded(others))))
    made = Survey(findings, doubts, _missing_logs(results), *_losses(results))
    if kept_out is not None:
        made.thin = thin_logs(results)
        for file in kept_out:
            with suppress(Refusal):
                made.disputes.append(Dispute(file.receipt, *confirmed_qsos(results, *submissions_from([file]))))
    return made


def _losses(results: Results) -> tuple[Share, str]:
    lost = lost_share(results)
    lines = (line for sheet in results.sheets for line in sheet.lines if not line.qso.mark)
    verdicts = Counter[str](line.verdict for line in lines if line.verdict not in COUNTING)
    if len(results.sheets) < _FEWEST_LOGS_TO_JUDGE_BY:
        # Among so few, one absent or careless log can cost half the QSOs, and no mending of rules or dates helps.
        verdicts = Counter({verdict: verdicts[verdict] for verdict in _BY_RULES_OR_DATES})
        lost = Share(verdicts.total(), lost.whole)
    return lost, max(verdicts, key=verdicts.__getitem__, default="")


def _missing_logs(results: Results) -> list[tuple[str, int]]:
    senders = {sheet.station for sheet in results.sheets + results.references}
    heard = {
        (log, station) for logs in results.presence.heard for log, stations in logs.items() for station in stations
    }
    counts = Counter(station for _, station in heard if station not in senders)
    often = [(station, count) for station, count in counts.items() if count >= _LOGS_TO_BE_MISSED]
    return sorted(often, key=lambda each: (-each[1], each[0]))
