"""The committee brings in logs that other organisers received, for reference, or withdraws them."""

from collections import defaultdict
from datetime import date
from functools import partial

from robot.editions.references_in_use import apply_reference_changes, with_own_log
from robot.editions.schedule import has_reached
from robot.effects.acting import Acting, effect_of
from robot.intake.foreign_logs import counted, read_references
from robot.intake.offers import Offer
from robot.store.tables import ReferenceRow
from robot.text.refusal import Mistake, Refusal
from scoring.common.messages import warning
from scoring.radio.calls import home_call
from scoring.rules.edition import Edition


@effect_of("references")
def import_references(acting: Acting) -> None:
    """Takes in logs that only confirm and refute. A file that is here already is not taken twice."""
    context, outcome, edition, files = acting.context, acting.outcome, acting.named_edition(), acting.choice.files
    store, contest, day = context.store, edition.rules.id, edition.date
    usable = context.slow(("references", contest, day, files), partial(read_references, files, edition))
    if not usable.offers:
        raise Refusal("reference.none_usable", *usable.left_out, contest=edition.rules.name, date=day)
    known = {(row.blob, row.part): row for row in store.references.of_edition(contest, day)}
    rows: dict[str, list[ReferenceRow]] = defaultdict(list)
    for offer in usable.offers:
        key = (store.blobs.put(offer.data), offer.part or 0)
        if key in known:
            rows["back" if known[key].withdrawn else "known"].append(known[key])
            known[key].withdrawn = False
        else:
            known[key] = store.add(_new_row(edition, offer, *key))
            rows["new"].append(known[key])
    taken = rows["new"] + rows["back"]
    remarks = {"back": rows["back"], "own_log": with_own_log(context, acting.edition, taken), "known": rows["known"]}
    outcome.done.append(warning("reference.taken", count=len(taken)))
    outcome.done += [counted(name, [row.call for row in each]) for name, each in remarks.items() if each]
    outcome.done += usable.left_out
    if taken:
        _apply(acting, contest, day)


@effect_of("withdraw")
def withdraw_references(acting: Acting) -> None:
    """Withdraws an edition's reference logs by their numbers or calls, or all of them by the word "all"."""
    context, edition, names = acting.context, acting.named_edition(), acting.choice.value.split() or [""]
    contest, day = edition.rules.id, edition.date
    rows = [row for row in context.store.references.of_edition(contest, day) if not row.withdrawn]
    if not rows:
        raise Refusal("reference.none_here", contest=contest, date=day)
    if names != ["all"]:
        rows = list(dict.fromkeys(row for name in names for row in _named(rows, name)))
    for row in rows:
        row.withdrawn = True
    acting.outcome.done.append(counted("withdrawn", [row.call for row in rows]))
    _apply(acting, contest, day)


def _new_row(edition: Edition, offer: Offer, blob: str, part: int) -> ReferenceRow:
    return ReferenceRow(
        contest=edition.rules.id,
        date=edition.date,
        file_name=offer.file_name,
        blob=blob,
        part=part,
        call=offer.call,
        band=offer.band,
        qso_count=offer.qso_count,
    )


def _named(rows: list[ReferenceRow], name: str) -> list[ReferenceRow]:
    found = [row for row in rows if str(row.id) == name or home_call(row.call) == home_call(name.upper())]
    if not found:
        raise Mistake("reference.no_such_log", name=name)
    return found


def _apply(acting: Acting, contest: str, day: date) -> None:
    """Lets a change reach the results, unless they are published."""
    if not acting.edition:
        apply_reference_changes(acting.context, contest, day)
    elif has_reached(acting.edition, "unofficial"):
        acting.outcome.done.append(warning("reference.published"))
    else:
        with acting.rescoring(with_trial=False):
            apply_reference_changes(acting.context, contest, day)
