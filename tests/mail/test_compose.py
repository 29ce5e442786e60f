from datetime import UTC, datetime

import pytest

from robot.mail.compose import compose, new_message_id
from robot.mail.parse import parse_headers
from tests.support.mails import read, text_of

DATE = datetime(2020, 3, 14, 18, tzinfo=UTC)
USUAL = {
    "sender": "Robot takmičenja <robot@example.org>",
    "recipient": "yu1aa@example.org",
    "subject": "Dnevnik je prihvaćen",
    "text": "Broj veza: 21",
    "html": None,
    "kind": "accepted",
    "message_id": "<1@example.org>",
    "date": DATE,
}
AWKWARD = [
    "YU1AA\r\nBcc: other@example.org",
    "YU1AA\n\nbody",
    "YU1AA\u2028Bcc: x\x85y\x0b\0",
    "=?utf-8?Q?=0ABcc:_other@example.org?=",
    '"a" <b@example.org>, c@example.org; \\',
    "YU1AA\udcff",
    "ž" * 2000,
    "x" * 2000,
]


def composed(**changes):
    return compose(**USUAL | changes)


def test_a_mail_reads_back_as_written():
    text = "From Čačak \n.\n" + "dug red " * 300 + "\n--=_logrobot_mixed\n"
    raw = composed(text=text, html="<p>Čačak</p>", attachments=[("Diploma Č.pdf", "application/pdf", b"%PDF\0\xff")])
    mail = read(raw)
    assert (mail["From"], mail["To"], mail["Subject"]) == (USUAL["sender"], USUAL["recipient"], USUAL["subject"])
    assert (mail["Date"].datetime, mail["Message-ID"]) == (DATE, "<1@example.org>")
    assert (text_of(raw), mail.get_body(["html"]).get_content().strip()) == (text, "<p>Čačak</p>")
    (file,) = mail.iter_attachments()
    assert (file.get_filename(), file.get_content()) == ("Diploma Č.pdf", b"%PDF\0\xff")


def test_a_retry_has_the_same_bytes():
    assert composed(html="<p>73</p>") == composed(html="<p>73</p>")


def test_a_reply_is_threaded_and_every_mail_is_marked_automatic():
    reply = read(composed(in_reply_to="<b@x>", references=["<a@x>", "<b@x>"]))
    assert (reply["Auto-Submitted"], reply["In-Reply-To"]) == ("auto-replied", "<b@x>")
    assert reply["References"].split() == ["<a@x>", reply["Message-ID"], "<b@x>"]
    assert read(composed())["Auto-Submitted"] == "auto-generated"
    assert parse_headers(composed()).automatic == "robot"


def test_message_ids_are_new_and_in_the_senders_domain():
    first, second = (new_message_id(USUAL["sender"]) for _ in range(2))
    assert first != second
    assert first.endswith("@example.org>")


@pytest.mark.parametrize("text", AWKWARD, ids=range(len(AWKWARD)))
def test_a_users_text_stays_text(text):
    name = text.replace("\\", "").replace('"', "")
    raw = composed(
        subject=text,
        text=text,
        recipient=f'"{name}" <yu1aa@example.org>',
        in_reply_to=f"<a@x> {text}",
        references=[text],
        attachments=[(text, text, b"73")],
    )
    mail = read(raw)
    assert mail.keys() == read(composed(in_reply_to="<a@x>", attachments=[("a", "a/b", b"")])).keys()
    assert [address.addr_spec for address in mail["To"].addresses] == ["yu1aa@example.org"]
    assert [(file.get_content(), len(file)) for file in mail.iter_attachments()] == [(b"73", 3)]
    assert len(mail["Subject"].splitlines()) <= 1
    assert all(line.isascii() and len(line) <= 998 and b"\n" not in line for line in raw.split(b"\r\n"))


def test_a_subject_that_looks_encoded_is_shown_as_typed():
    assert read(composed(subject="=?utf-8?Q?A?="))["Subject"] == "=?utf-8?Q?A?="
