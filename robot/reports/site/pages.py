"""Renders a page in every language of the site."""

from collections.abc import Iterator
from functools import partial
from io import BytesIO
from typing import Any

from msgspec.structs import replace

from robot.reports.entrant.phrases import category_name, figure, table_name
from robot.reports.plain_rules import describe
from robot.reports.site.files import File, diploma_path, file_stem
from robot.text.style import Style
from robot.text.words import LANGUAGES
from scoring.rules.edition import Edition
from scoring.rules.schema import Source

_LOGO_PIXELS = 240
_HELPERS = {
    "figure": figure,
    "category_name": category_name,
    "diploma_path": diploma_path,
    "file_stem": file_stem,
    "table_name": table_name,
}


def languages(style: Style) -> list[str]:
    """Lists the site's languages, the club's first."""
    return list(dict.fromkeys((*style.languages, *LANGUAGES)))


def page_files(style: Style, template: str, name: str, root: str, /, **values: Any) -> Iterator[File]:
    """Renders `templates/site/<template>.html` as `<name>.<language>.html`, in each language.

    `root` leads from the page to the site's top folder. An index is also `index.html`, in the first language.
    """
    spoken, stem = languages(style), name.rpartition("/")[2]
    for language in spoken:
        content = render_page(style, f"site/{template}.html", language, root, page=stem, **values)
        yield f"{name}.{language}.html", content
        if stem == "index" and language == spoken[0]:
            yield f"{name}.html", content


def rules_files(style: Style, edition: Edition, **frame: Any) -> Iterator[File]:
    """Renders an edition's rules in plain words. Of their source, which is for the manager, only the link is shown."""
    url = edition.rules.source.url
    sections = partial(describe, replace(edition.rules, source=Source()), edition=edition)
    link = url if url.lower().startswith(("http://", "https://")) else ""
    return page_files(style, "rules", "rules", "../../", edition=edition, sections_in=sections, link=link, **frame)


def render_page(style: Style, template: str, language: str, root: str, /, **values: Any) -> bytes:
    """Renders a template that extends `site/base.html`."""
    frame = {"root": root, "languages": languages(style), "logo": bool(style.logo), "words": style.words}
    return _render(style, template, **({"w": style.words(language)} | _HELPERS | frame | values))


def shared_files(style: Style) -> Iterator[File]:
    """Yields what every page needs from the top folder: the stylesheet, the icon and the logo."""
    yield "style.css", _render(style, "site/style.css") + _render(style, "site/club.css")
    yield "logrobot.svg", _render(style, "site/icon.svg")
    if style.logo:
        from robot.reports.diplomas.pictures import read_picture

        buffer = BytesIO()
        read_picture(style.logo, _LOGO_PIXELS).save(buffer, "PNG")
        yield "logo.png", buffer.getvalue()


def _render(style: Style, template: str, /, **values: Any) -> bytes:
    return style.render(template, values, escape=True, ui="site/ui.html").encode(errors="replace") + b"\n"
