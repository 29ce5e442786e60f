"""Renders a page in every language of the site."""

from collections.abc import Iterator
from io import BytesIO
from typing import Any

from robot.reports.entrant.phrases import category_name, edition_labels, figure
from robot.reports.site.files import File
from robot.text.style import Style
from robot.text.words import LANGUAGES

_LOGO_PIXELS = 240


def languages(style: Style) -> list[str]:
    return list(dict.fromkeys((*style.languages, *LANGUAGES)))


def page(style: Style, template: str, name: str, root: str, /, **values: Any) -> Iterator[File]:
    """`<name>.<language>.html`. `root` leads from the page to the site's top folder.

    An index is also `index.html`, in the first language.
    """
    spoken = languages(style)
    values |= {"figure": figure, "category_name": category_name, "edition_labels": edition_labels}
    values |= {"root": root, "page": name.rpartition("/")[2], "languages": spoken, "logo": bool(style.logo)}
    for language in spoken:
        content = _render(style, f"site/{template}.html", w=style.words(language), words=style.words, **values)
        yield f"{name}.{language}.html", content
        if name == "index" and language == spoken[0]:
            yield "index.html", content


def shared_files(style: Style) -> Iterator[File]:
    """What every page needs from the top folder."""
    yield "style.css", _render(style, "site/style.css") + _render(style, "site/club.css")
    if style.logo:
        from robot.reports.diplomas.pictures import read_picture

        buffer = BytesIO()
        read_picture(style.logo, _LOGO_PIXELS).save(buffer, "PNG")
        yield "logo.png", buffer.getvalue()


def _render(style: Style, template: str, /, **values: Any) -> bytes:
    environment = style.environment(escape=True)
    ui = environment.get_template("site/ui.html").module
    return environment.get_template(template).render(values, ui=ui).encode(errors="replace") + b"\n"
