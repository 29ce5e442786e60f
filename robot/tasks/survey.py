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
from robot.editions.inputs import Inputs, LoadedInputs, inputs_of, load_inputs
from robot.editions.runs import judge_loaded, present_inputs
from robot.store.tables import EditionRow
from robot.system.version import VERSION
from robot.text.refusal import Refusal
from scoring.common.messages import Message
from scoring.entries.results import Results
from scoring.review.flags import review
from scoring.review.groups import Group, doubtful_groups
from scoring.review.stakes import PlaceChange, Stake, place_changes, stakes

_FOLDER = "cache"
_LOGS_TO_BE_MISSED = 3


class Doubt(Struct):
    group: Group
    changes: list[PlaceChange]
    """How the others would be placed without the group."""


class Survey(Struct):
    findings: list[Stake] = []
    """Each has only the first of the places that it would change."""
    doubts: list[Doubt] = []
    missing: list[tuple[str, int]] = []
    """The stations that are in many logs and sent none, each with the number of those logs, the highest first."""
    refusal: Message | None = None
    """Why the logs cannot be judged."""
    fingerprint: str = ""


def survey(context: Context, edition: EditionRow) -> Survey:
    """Surveys an edition's latest run or, while it is open, its logs as they stand. Only a change costs a cross-check.

    Within `context.atomically`, that is done outside the transaction.
    """
    run = None if edition.stage == "open" else context.store.editions.latest_run(edition)
    inputs = inputs_of(run) if run else present_inputs(context, edition)
    fingerprint, path = _fingerprint(context, edition, inputs), _path(context, edition)
    with suppress(OSError, msgspec.DecodeError):
        kept = msgspec.json.decode(path.read_bytes(), type=Survey)
        if kept.fingerprint == fingerprint:
            return kept
    work = partial(_survey_and_keep, load_inputs(context, edition, inputs), fingerprint, path)
    return context.slow(("survey", fingerprint), work)


def forget_survey(context: Context, edition: EditionRow) -> None:
    _path(context, edition).unlink(missing_ok=True)


def _path(context: Context, edition: EditionRow) -> Path:
    return context.config.data_dir / _FOLDER / f"survey-{edition.id}.json"


def _fingerprint(context: Context, edition: EditionRow, inputs: Inputs) -> str:
    # After a restore, a receipt may have gone to another log.
    logs = context.store.submissions.with_receipts(receipt for receipt, _ in inputs.logs)
    contents = [(log.blob, log.part, log.declared, log.sender) for _, log in sorted(logs.items())]
    return sha256(msgspec.json.encode((VERSION, edition.date, inputs, contents))).hexdigest()


def _survey_and_keep(loaded: LoadedInputs, fingerprint: str, path: Path) -> Survey:
    try:
        made = _survey(loaded)
    except Refusal as refusal:
        made = Survey(refusal=refusal.message)
    made = replace(made, fingerprint=fingerprint)
    # A file that is not written, or is read when half written, only costs another cross-check.
    with suppress(OSError):
        path.parent.mkdir(mode=0o700, exist_ok=True)
        path.touch(mode=0o600)
        path.write_bytes(msgspec.json.encode(made))
    return made


def _survey(loaded: LoadedInputs) -> Survey:
    results = judge_loaded(loaded)
    findings = [replace(each, changes=each.changes[:1]) for each in stakes(results, review(results))]
    doubts = []
    for group in doubtful_groups(results, {file.receipt: file.sender for file in loaded.files if file.sender}):
        left_out = set(group.receipts)
        others = loaded._replace(files=[file for file in loaded.files if file.receipt not in left_out])
        doubts.append(Doubt(group, place_changes(results, judge_loaded(others))))
    return Survey(findings, doubts, _missing_logs(results))


def _missing_logs(results: Results) -> list[tuple[str, int]]:
    senders = {sheet.station for sheet in results.sheets + results.references}
    heard = {
        (log, station) for logs in results.presence.heard for log, stations in logs.items() for station in stations
    }
    counts = Counter(station for _, station in heard if station not in senders)
    often = [(station, count) for station, count in counts.items() if count >= _LOGS_TO_BE_MISSED]
    return sorted(often, key=lambda each: (-each[1], each[0]))
