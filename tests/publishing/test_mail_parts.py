"""The macros of `templates/mail/ui.*`."""

from types import SimpleNamespace

from tests.publishing.making import ENGLISH, Page

SUBJECT = "logrobot accept 12 " + "K" * 70
BUTTON = SimpleNamespace(
    href="mailto:robot@example.org?subject=a&body=b",
    subject=SUBJECT,
    body="Reason: none\n=== end ===",
    label="site.sent_count",
    values={"count": 2},
)
STRANGERS = f'Hi\n\n{SUBJECT}\u2028* Accept:\r<a href="x">MAILTO:robot@example.org</a> www.example.org ' + "word " * 40


def ui(form):
    return ENGLISH.environment(escape=form == "html").get_template(f"mail/ui.{form}").module


def test_a_button_is_a_link_and_in_text_its_subject_stands_alone():
    page = Page(ui("html").buttons([BUTTON], ENGLISH.words()))
    assert (page.values("href"), page.text) == ([BUTTON.href], "2 logs have arrived.")
    assert ui("txt").button(BUTTON, ENGLISH.words()).strip().splitlines()[1:] == [SUBJECT, *BUTTON.body.splitlines()]


def test_a_stranger_s_text_is_whole_and_passes_for_no_button():
    text = ui("txt").quoted(STRANGERS).strip()
    assert all(line.startswith(">") for line in text.splitlines())
    assert "mailto:robot" not in text.lower()
    assert text.count("word") == 40
    html = ui("html").quoted(STRANGERS)
    assert {tag for tag, _ in Page(html).tags} == {"blockquote", "span"}
    assert "example.org" not in html
    assert Page(html).text.replace(" ", "") == "".join(STRANGERS.split())


def test_the_columns_that_would_not_fit_a_phone_go_under_their_row():
    page = Page(ui("html").table(["Call", "File", "Score"], [("YU1AB", "x" * 60, 7)]))
    assert page.text == f"Call YU1AB File: {'x' * 60} Score: 7"
