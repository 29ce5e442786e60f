"""The whole policy on a log, as one ordered table.

Every check of the file runs, so that a sender hears every reason at once. Then the first rule on its arrival that
applies says whether it is refused, ignored or held. A log to which none applies is let in.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import Literal, NamedTuple

from robot.intake.offers import Offer
from scoring.common.messages import Message, error, warning
from scoring.entries.admission import placed_category
from scoring.entries.categories import category_choices
from scoring.radio.bands import band_label
from scoring.radio.calls import home_call
from scoring.review.log_checks import log_problems, with_missing_items_joined
from scoring.rules.schema import Rules


class Arrival(NamedTuple):
    """The facts of how a log came."""

    has_errors: bool
    by_committee: bool
    is_late: bool
    after_publication: bool
    """It came after the claimed results were published, in a contest that then takes no more."""
    stage: str
    is_confirmed: bool
    """Its sender or its call's owner has just answered for it."""
    was_refused: bool
    """The committee has refused this very file."""
    from_stranger: bool
    """The call has owners, and the sender is none of them."""
    dmarc: Literal["", "failed", "excused"]
    unproven: bool
    has_rival: bool
    """A log of the same call and band stands or, for an upload, one of another band that is not the uploader's own."""


class Check(NamedTuple):
    """Finds problems in a file. An error among them refuses it."""

    find: Callable[[Offer], Iterable[Message]]


class Rule(NamedTuple):
    name: str
    """It is stored with the log, and `reply.<outcome>_<name>` explains it."""
    outcome: Literal["rejected", "ignored", "held"]
    applies: Callable[[Arrival], bool]


def subject_has_call(offer: Offer) -> Iterator[Message]:
    if not offer.subject or not offer.edition:
        return
    rules, others = offer.edition.rules, offer.subject.calls()
    if not (offer.subject.names_call(rules, offer.call) if offer.log else others):
        if others:
            yield _about_subject(rules, "intake.subject_other_call", named=others[0], call=offer.call)
        else:
            yield _about_subject(rules, "intake.subject_no_call")


def subject_has_category(offer: Offer) -> Iterator[Message]:
    if not offer.subject or not offer.edition:
        return
    rules = offer.edition.rules
    if not offer.meant and not (offer.possible and offer.in_header):
        yield _about_subject(rules, "intake.subject_no_category", choices=category_choices(rules))
    elif len(offer.meant) > 1 and offer.log and offer.declared not in offer.meant:
        yield _about_subject(rules, "intake.subject_several_categories", named=", ".join(offer.meant))


def edition_is_known(offer: Offer) -> Iterator[Message]:
    if offer.log and offer.fits_no_edition:
        yield error("intake.no_edition")
    if other := offer.open_instead:
        yield warning("intake.other_edition_open", contest=other.rules.name, date=str(other.date))


def header_agrees_with_subject(offer: Offer) -> Iterator[Message]:
    if not offer.subject or not offer.in_header or not offer.declared:
        return
    if offer.declared != offer.in_header:
        # The rules may have moved it to the header's category anyway.
        if not offer.claim or offer.claim.category != offer.in_header:
            yield warning("intake.header_differs", subject=offer.declared, header=offer.in_header)
    elif offer.possible and offer.in_header not in offer.possible:
        yield warning("intake.header_stands", subject=offer.possible[0], header=offer.in_header)


def band_agrees_with_subject(offer: Offer) -> Iterator[Message]:
    # In a mail with several bands, the subject need name only one of their categories.
    if offer.of_other_bands and set(offer.of_other_bands).isdisjoint(offer.beside):
        yield warning("intake.other_band", subject=offer.of_other_bands[0], band=band_label(offer.band))


def category_is_allowed(offer: Offer) -> Iterator[Message]:
    if not offer.edition or not offer.log or not offer.claim:
        return
    rules = offer.edition.rules
    category, move = placed_category(rules, offer.declared, offer.log, offer.member)
    if move:
        yield move
    if offer.claim.reason and (category or offer.claim.status == "checklog"):
        yield offer.claim.reason
    if not category and not offer.subject:
        yield warning("checks.no_category", choices=", ".join(each.id for each in rules.categories))
    elif not category and rules.logs.subject != "required":
        yield warning("intake.category_unclear", choices=category_choices(rules))


def one_category_a_mail(offer: Offer) -> Iterator[Message]:
    if offer.subject and offer.edition and offer.edition.rules.logs.one_category_per_mail and len(offer.beside) > 1:
        yield warning("intake.several_categories", categories=", ".join(offer.beside))


def call_is_in_the_roster(offer: Offer) -> Iterator[Message]:
    if offer.edition and offer.log and offer.roster and offer.edition.rules.clubs and not offer.member:
        yield warning("intake.not_in_roster", call=home_call(offer.call))


def file_is_readable(offer: Offer) -> Iterable[Message]:
    return offer.problems


def log_meets_the_rules(offer: Offer) -> Iterable[Message]:
    if not offer.edition or not offer.log:
        return ()
    problems = log_problems(offer.edition, offer.log, offer.file_name)
    if any(problem.code == "reading.bad_own_locator" for problem in offer.problems):
        problems = [problem for problem in problems if problem.code != "checks.no_own_locator"]
    return with_missing_items_joined(problems)


def _is_news_to_results(log: Arrival) -> bool:
    """Tells whether a log would be news to published results. One that came in time and was only held is not."""
    return not log.by_committee and (log.is_late or not log.is_confirmed)


POLICY: tuple[Check | Rule, ...] = (
    Check(subject_has_call),
    Check(subject_has_category),
    Check(edition_is_known),
    Check(header_agrees_with_subject),
    Check(band_agrees_with_subject),
    Check(category_is_allowed),
    Check(one_category_a_mail),
    Check(call_is_in_the_roster),
    Check(file_is_readable),
    Check(log_meets_the_rules),
    Rule("errors", "rejected", lambda log: log.has_errors),
    Rule("after_publication", "ignored", lambda log: log.after_publication and log.is_late),
    Rule("after_official", "ignored", lambda log: log.stage == "official" and _is_news_to_results(log)),
    Rule("after_results", "held", lambda log: log.stage == "unofficial" and _is_news_to_results(log)),
    Rule("refused_before", "held", lambda log: log.was_refused and not log.by_committee),
    Rule("stranger", "held", lambda log: log.from_stranger and not log.by_committee),
    Rule("dmarc", "held", lambda log: log.dmarc == "failed" or (log.dmarc == "excused" and log.has_rival)),
    Rule("unproven", "held", lambda log: log.unproven and log.has_rival),
)


def problems_of(offer: Offer) -> list[Message]:
    """Runs every check, and lists what they found, errors first and nothing twice."""
    problems: list[Message] = []
    for check in POLICY:
        if isinstance(check, Check):
            problems += [problem for problem in check.find(offer) if problem not in problems]
    return sorted(problems, key=lambda problem: problem.severity != "error")


def rule_against(arrival: Arrival) -> Rule | None:
    """Returns the first rule that keeps a log from being let in."""
    return next((rule for rule in POLICY if isinstance(rule, Rule) and rule.applies(arrival)), None)


def is_about_subject(problem: Message) -> bool:
    return problem.code.startswith("intake.subject_")


def _about_subject(rules: Rules, code: str, **values: str) -> Message:
    return Message(code, "error" if rules.logs.subject == "required" else "warning", values=dict(values))
