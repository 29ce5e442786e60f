"""The whole policy on a log, as one ordered table. Every check runs, so that a sender hears every reason at once."""

from collections.abc import Callable, Iterable, Iterator

from robot.intake.draft import Draft
from scoring.common.problems import Problem, error, warning
from scoring.entries.admission import check_log_reason, placed_category
from scoring.entries.categories import category_choices
from scoring.radio.calls import home_call
from scoring.review.log_checks import log_problems
from scoring.rules.schema import Rules


def subject_has_call(draft: Draft) -> Iterator[Problem]:
    if not draft.subject or not draft.edition:
        return
    rules, others = draft.edition.rules, draft.subject.calls()
    if not (draft.subject.names_call(rules, draft.call) if draft.log else others):
        if others:
            yield _about_subject(rules, "intake.subject_other_call", named=others[0], call=draft.call)
        else:
            yield _about_subject(rules, "intake.subject_no_call")


def subject_has_category(draft: Draft) -> Iterator[Problem]:
    if not draft.subject or not draft.edition:
        return
    rules = draft.edition.rules
    if not draft.named:
        yield _about_subject(rules, "intake.subject_no_category", choices=category_choices(rules))
    elif len(draft.named) > 1 and draft.log and draft.declared not in draft.named:
        yield _about_subject(rules, "intake.subject_several_categories", named=", ".join(draft.named))


def file_is_readable(draft: Draft) -> Iterable[Problem]:
    return draft.found


def edition_is_known(draft: Draft) -> Iterator[Problem]:
    if draft.log and not draft.edition:
        yield error("intake.no_edition")
    if other := draft.open_instead:
        yield warning("intake.other_edition_open", contest=other.rules.name, date=str(other.date))


def log_meets_the_rules(draft: Draft) -> Iterable[Problem]:
    return log_problems(draft.edition, draft.log, draft.file_name) if draft.edition and draft.log else ()


def header_agrees_with_subject(draft: Draft) -> Iterator[Problem]:
    if draft.declared and draft.in_header not in (None, draft.declared) and draft.declared in draft.named:
        yield warning("intake.header_differs", subject=draft.declared, header=str(draft.in_header))


def category_is_allowed(draft: Draft) -> Iterator[Problem]:
    if draft.edition and draft.log:
        rules = draft.edition.rules
        category, move = placed_category(rules, draft.declared, draft.log, draft.member)
        yield from filter(None, (move, check_log_reason(rules, category, draft.log, late=False)))
        if not category and not (draft.subject and rules.logs.subject == "required"):
            yield warning("intake.category_unclear", choices=category_choices(rules))


def one_category_a_mail(draft: Draft) -> Iterator[Problem]:
    if draft.edition and draft.edition.rules.logs.one_category_per_mail and len(draft.beside) > 1:
        yield warning("intake.several_categories", categories=", ".join(draft.beside))


def call_is_in_the_roster(draft: Draft) -> Iterator[Problem]:
    if draft.edition and draft.log and draft.has_roster and draft.edition.rules.clubs and not draft.member:
        yield warning("intake.not_in_roster", call=home_call(draft.call))


CHECKS: tuple[Callable[[Draft], Iterable[Problem]], ...] = (
    subject_has_call,
    subject_has_category,
    edition_is_known,
    header_agrees_with_subject,
    category_is_allowed,
    one_category_a_mail,
    call_is_in_the_roster,
    file_is_readable,
    log_meets_the_rules,
)


def run_checks(draft: Draft) -> list[Problem]:
    """Errors first."""
    problems = [problem for check in CHECKS for problem in check(draft)]
    return sorted(problems, key=lambda problem: problem.severity != "error")


def _about_subject(rules: Rules, code: str, **values: str) -> Problem:
    return Problem(code, "error" if rules.logs.subject == "required" else "warning", values=dict(values))
