"""Renders a mail. One template in `templates/mail/` gives both the text and the HTML, through the macros of `ui`."""

import re
from collections.abc import Sequence
from typing import Any, Literal

from markupsafe import Markup
from msgspec import Struct

from robot.text.style import Style

Kind = Literal[
    "accepted", "checklog", "rejected", "held", "ignored", "notice", "appeal", "report", "diploma", "digest", "alert",
    "letter", "reminder",
]  # fmt: skip


class Letter(Struct, frozen=True):
    kind: Kind
    """Goes into the header X-Logrobot."""
    subject: str
    text: str
    html: str
    attachments: Sequence[tuple[str, str, bytes]] = ()
    """Name, media type and content."""


def render_body(style: Style, template: str, language: str, form: Literal["txt", "html"], /, **values: Any) -> str:
    """Renders `templates/mail/<template>.jinja` in one language and form, without the page around it."""
    values["w"] = style.words(language)
    body = style.render(f"mail/{template}.jinja", values, escape=form == "html", ui=f"mail/ui.{form}")
    return re.sub(r"\n\n\n+", "\n\n", body).strip()  # Many times quicker than \n{3,}.


def render_letter(style: Style, kind: Kind, template: str, subject: str, /, **values: Any) -> Letter:
    """Renders a letter in each of the club's languages, one under the other."""
    texts = [render_body(style, template, language, "txt", **values) for language in style.languages]
    pages = {language: Markup(render_body(style, template, language, "html", **values)) for language in style.languages}
    text = style.render("mail/frame.txt", {"bodies": texts}, escape=False)
    html = style.render("mail/frame.html", {"bodies": pages, "subject": subject}, escape=True)
    return Letter(kind, subject, text, html)


def subject_line(style: Style, key: str, /, **values: object) -> str:
    return " / ".join(dict.fromkeys(style.words(language)(key, **values) for language in style.languages))


def manager_subject(style: Style, key: str, /, **values: object) -> str:
    return "[logrobot] " + subject_line(style, key, **values)


def bare_subject(subject: str) -> str:
    """Returns a subject without the "Re:" that a mail program put before it."""
    return re.sub(r"^(?:(?:re|odg|aw|одг)\s*(?:\[\d+\])?\s*:\s*)+", "", subject.strip(), flags=re.IGNORECASE)


def reply_subject(subject: str) -> str:
    """Returns the subject of a reply. It is unchanged but for "Re:", or Gmail would start a new thread."""
    return f"Re: {bare_subject(subject)}" if bare_subject(subject) else ""
