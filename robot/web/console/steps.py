"""Writes a choice as the address of its page in the console, and reads it back from that page's form."""

import re
from collections.abc import Callable, Mapping
from datetime import UTC, date, datetime, timedelta
from typing import Any

from flask import url_for

from robot.actions.choice import Choice
from robot.actions.table import ACTIONS
from robot.club.context import Context
from robot.mail.addresses import is_address
from robot.text.refusal import Mistake
from robot.web.delivery import unpacked
from scoring.common.days import read_day

STEPS = {name: kind for name, kind in ACTIONS.items() if kind.form is not None}
CARRIED = ("target", "value", "minutes", "lines", "in_time", "edition", "call", "contest", "date", "file")
TYPED = ("day", "time", "postmark", "sender", "keep_clubs", "reason", "answer")


def url_of(context: Context, choice: Choice) -> str:
    """Returns the page on which a choice is previewed and made."""
    if choice.action == "show":
        return url_for("console.mails.mail", number=choice.target)
    deadline = context.local(choice.moment) if choice.moment and choice.action == "extend" else None
    values: dict[str, Any] = {
        "target": choice.target,
        "value": choice.value or choice.line or choice.stage,
        "minutes": choice.minutes,
        "lines": choice.lines and "{}-{}".format(*choice.lines),
        "in_time": int(choice.in_time),
        "edition": choice.edition,
        "call": choice.station,
        "contest": choice.contest,
        "date": choice.day,
        "day": deadline and deadline.date(),
        "time": f"{deadline:%H:%M}" if deadline else "24:00" * (choice.action == "extend"),
        "because": choice.own_reason,
    }
    return url_for("console.decisions.decide", action=choice.action, **{k: v for k, v in values.items() if v})


def choice_from(context: Context, action: str, target: int, values: Mapping[str, str]) -> Choice:
    """Reads the fields that an action has. It raises `Mistake` for one that is wrong."""

    def text(name: str) -> str:
        return values.get(name, "").replace("\r\n", "\n").strip()

    readers: dict[str, Callable[[], Any]] = {
        "value": lambda: text("value"),
        "stage": lambda: text("value"),
        "line": lambda: _number(text("value")),
        "minutes": lambda: _number(text("minutes")),
        "lines": lambda: _lines(text("lines")),
        "in_time": lambda: bool(text("in_time")),
        "keep_clubs": lambda: bool(text("keep_clubs")),
        "edition": lambda: _number(text("edition")),
        "station": lambda: text("call"),
        "contest": lambda: _contest(context, text("contest")),
        "day": lambda: _day(text("date")),
        "postmark": lambda: _day(text("postmark")),
        "moment": lambda: _deadline(context, text("day"), text("time")) if action == "extend" else None,
        "address": lambda: _address(text("sender")),
        "files": lambda: tuple(map(unpacked, text("file").split() or [""])),
    }
    fields = {name: readers[name]() for name in STEPS[action].fields.split() if name in readers}
    return Choice(action, target, words=text(STEPS[action].words), **fields)


def _number(text: str) -> int:
    if not re.fullmatch(r"[-+]?[0-9]{1,9}", text := text.replace("−", "-") or "0"):
        raise Mistake("console.bad_number", text=text[:20])
    return int(text)


def _lines(text: str) -> tuple[int, int] | None:
    found = re.fullmatch(r"([1-9][0-9]{0,8}) ?[-–] ?([1-9][0-9]{0,8})", text)
    if text and not found:
        raise Mistake("console.bad_lines")
    return (int(found[1]), int(found[2])) if found else None


def _day(text: str) -> date:
    if not (day := read_day(text)) or not 1980 <= day.year < 2200:
        raise Mistake("console.bad_day")
    return day


def _deadline(context: Context, day: str, time: str) -> datetime:
    """Reads a day and a local time of it, in which 24:00 is its end."""
    if not (found := re.fullmatch(r"([01]?[0-9]|2[0-3])[:.]([0-5][0-9])|(24)[:.]00", time)):
        raise Mistake("console.bad_time")
    midnight = datetime.combine(_day(day), datetime.min.time(), context.config.zone)
    return (midnight + timedelta(hours=int(found[1] or found[3]), minutes=int(found[2] or 0))).astimezone(UTC)


def _address(text: str) -> str:
    if text and not is_address(text.lower()):
        raise Mistake("console.bad_address")
    return text.lower()


def _contest(context: Context, name: str) -> str:
    if name not in context.config.contests:
        raise Mistake("web.bad_request")
    return name
