"""The committee's nightly digest."""

from datetime import datetime

from robot.actions.buttons import Buttons
from robot.actions.choice import Choice
from robot.club.context import Context
from robot.editions.runs import without_empty
from robot.editions.schedule import due_at
from robot.outbox.queue import tell_committee
from robot.reports.letters import Letter, manager_subject, render_letter
from robot.store.tables import EditionRow, JournalRow
from robot.tasks.gate import waits_before
from robot.tasks.mailed import MailedTasks
from robot.tasks.overview import coming_editions, overview
from robot.tasks.ranking import ranked_tasks, unsettled_conduct
from robot.tasks.survey import forget_survey, survey
from scoring.radio.bands import band_label

_SIGN_OF_LIFE_DAYS = 7
_MISSING_NAMED = 15
_LOGS_LISTED = 30
_ACTIONS_LISTED = 40


class Digest:
    """One night's digest. Making it may cross-check, so only `queue` belongs inside a transaction."""

    def __init__(self, context: Context, night: datetime) -> None:
        self._context = context
        store, zone = context.store, context.config.zone
        previous = store.notes.last_digest.get() or store.notes.first_run.get() or context.now
        self._logs, self._outages = store.submissions.not_in_digest(), store.outages.untold()
        self._tasks = MailedTasks(context, ranked_tasks(context))
        self._actions = _actions_of_members(context, previous)
        editions = without_empty(context, store.editions.of_contests(context.config.contests))
        self._editions = [each for each in editions if each.stage != "official" or _was_published(each, previous)]
        self._has_news = self._has_untold(night) or any(
            _was_published(each, previous) or _became_overdue(context, each, previous) for each in self._editions
        )
        silent_days = (night.astimezone(zone).date() - previous.astimezone(zone).date()).days
        self.is_due = self._has_news or silent_days >= _SIGN_OF_LIFE_DAYS
        """Something untold happened before the night, or a week has been silent."""
        noted = (store.editions.get(int(number)) for number in store.notes.conduct_unsettled.all())
        self._watched = {each: each in editions and bool(unsettled_conduct(context, each)) for each in noted if each}
        self._letters = self._write() if self.is_due else {}

    def queue(self) -> None:
        """Queues each member's copy, and notes what they have been told."""
        context = self._context
        tell_committee(context, self._letters.__getitem__)
        self._tasks.note_as_told()
        context.store.notes.last_digest.set(context.now)
        for log in self._logs:
            log.in_digest = True
        for outage in self._outages:
            outage.told = True
        for edition in (*self._editions, *self._watched):
            if edition.stage == "official" and not self._watched.get(edition):
                context.store.notes.conduct_unsettled[edition.id].remove()
                forget_survey(context, edition)

    def _has_untold(self, night: datetime) -> bool:
        # Spam may be an entrant's letter, but between contests it can wait for the weekly digest.
        tasks = [each for each in self._tasks.listed if each.kind != "spam" or self._editions]
        times = [task.since for task in tasks if not self._tasks.is_told(task)]
        times += [log.received for log in self._logs] + [outage.began for outage in self._outages]
        times += [action.at for action in self._actions]
        return any(time < night for time in times)

    def _write(self) -> dict[str, Letter]:
        context, style, zone = self._context, self._context.manager_style, self._context.config.zone
        day = style.words().day(context.now.astimezone(zone).date())
        key = "digest.subject" if self._has_news or self._tasks else "digest.subject_quiet"
        overviews = [overview(context, each) for each in self._editions]
        missing = {each: _without_any_log(context, each) for each in self._editions if each.stage in ("open", "closed")}
        letters = {}
        for address in context.config.committee:
            buttons = Buttons(context, address)
            letters[address] = render_letter(
                style,
                "digest",
                "digest",
                manager_subject(style, key, day=day, matters=len(self._tasks), logs=len(self._logs)),
                **self._tasks.values(buttons),
                day=day,
                zone=zone,
                outages=self._outages,
                by_others=[each for each in self._actions if each.author != address][-_ACTIONS_LISTED:],
                logs=self._logs[:_LOGS_LISTED],
                more_logs=len(self._logs[_LOGS_LISTED:]),
                band_label=band_label,
                editions=overviews,
                stage_buttons={each.edition: buttons.all(each.choices) for each in overviews},
                missing={edition: stations[:_MISSING_NAMED] for edition, stations in missing.items()},
                more_missing={edition: len(stations[_MISSING_NAMED:]) for edition, stations in missing.items()},
                coming=coming_editions(context),
            )
        return letters


def _without_any_log(context: Context, edition: EditionRow) -> list[tuple[str, int]]:
    """Lists the stations that are in many logs and have sent nothing, not even a log that was refused."""
    senders = {log.station for log in context.store.submissions.of_edition(edition)}
    return [each for each in survey(context, edition).missing if each[0] not in senders]


def _actions_of_members(context: Context, since: datetime) -> list[JournalRow]:
    """Lists what members have done since then, apart from tidying the list. A committee of one need not be told."""
    members = context.config.committee
    if len(members) == 1:
        return []
    actions = context.store.journal.since(since)
    # An author at the command line has no address.
    own = (each for each in actions if each.author in members or "@" not in each.author)
    return [each for each in own if each.done and not each.topic.startswith(Choice("dismiss").topic)]


def _was_published(edition: EditionRow, since: datetime) -> bool:
    stages = () if edition.results_table else (edition.claimed_at, edition.unofficial_at, edition.official_at)
    return any(at and at > since for at in stages)


def _became_overdue(context: Context, edition: EditionRow, since: datetime) -> bool:
    """Tells whether the date of the official results has passed since then, and they wait for the committee."""
    has_passed = edition.stage == "unofficial" and since < due_at(context, edition, "official") <= context.now
    return has_passed and bool(waits_before(context, edition, "official"))
