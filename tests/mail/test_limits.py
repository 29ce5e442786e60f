import random
import struct
import subprocess
import sys
import tomllib
import zipfile
from base64 import encodebytes

import pytest

from robot.mail import limits
from robot.mail.addresses import is_address
from robot.mail.limits import MB
from robot.mail.parse import parse_headers, parse_mail
from robot.system.resources import TEMPLATES
from robot.text.words import Words
from scoring.formats import budget
from tests.mail.samples import LOG, LOG_TEXT, entity, multipart, winmail
from tests.support.mails import bounce, mail, zipped

CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (280 * 10**6,) * 2)
from robot.mail.parse import parse_mail
mail = parse_mail(sys.stdin.buffer.read())
print(*(problem.code for problem in mail.problems), *(len(part.data) for part in mail.attachments))
"""


def refusal(raw):
    (problem,) = parse_mail(raw).problems
    assert Words("en").problem(problem) != Words("sr").problem(problem)
    return problem.code


def read_in_280_mb(raw):
    return subprocess.check_output([sys.executable, "-c", CAPPED], input=raw).decode().strip()


def nested(raw, levels):
    for _ in range(levels):
        raw = entity("Content-Type: message/rfc822", raw)
    return raw


@pytest.fixture(scope="module")
def zip_of_300_mb(tmp_path_factory):
    path = tmp_path_factory.mktemp("zip") / "log.zip"
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("a.log", "w") as file,
    ):
        for _ in range(300):
            file.write(bytes(MB))
    return path.read_bytes()


def test_a_300_mb_entry_is_refused_without_being_unpacked(zip_of_300_mb):
    assert read_in_280_mb(mail(files={"log.zip": zip_of_300_mb})) == "mail.archive_too_large"


def test_so_is_one_that_declares_a_small_size(zip_of_300_mb):
    false = zip_of_300_mb.replace(struct.pack("<I", 300 * MB), struct.pack("<I", 1000))
    assert read_in_280_mb(mail(files={"log.zip": false})) == "mail.archive_broken"


def test_the_largest_mail_fits_in_the_same_memory_however_often_it_was_forwarded():
    photo = entity("Content-Type: image/jpeg\nContent-Transfer-Encoding: base64", encodebytes(bytes(18 * MB)))
    assert read_in_280_mb(nested(multipart(photo), budget.MAX_NESTING - 1)) == str(18 * MB)


def test_archives_count_together():
    half = zipped({"a.log": bytes(budget.MAX_UNPACKED_BYTES // 2 + 1)})
    assert refusal(mail(files={"a.zip": half, "b.zip": half})) == "mail.archive_too_large"


def test_an_oversize_mail_still_tells_its_sender():
    raw = mail() + bytes(limits.MAX_MAIL_BYTES)
    assert (refusal(raw), parse_mail(raw).envelope.sender) == ("mail.too_large", "yu1aa@example.org")


def test_an_oversize_header_still_tells_its_sender():
    raw = entity("From: a@example.org\nTo: " + "b@example.org,\n " * 20_000)
    assert (refusal(raw), parse_headers(raw).sender) == ("mail.header_too_large", "a@example.org")


def test_oversize_text():
    assert refusal(entity("", b"73 " * (limits.MAX_TEXT_BYTES // 2))) == "mail.text_too_large"


def test_a_picture_inside_html_is_no_text():
    html = b'<img src="data:image/png;base64,' + b"A" * limits.MAX_TEXT_BYTES + b'">73'
    assert parse_mail(entity("Content-Type: text/html", html)).bodies == ["73\n"]


def test_nesting():
    assert parse_mail(nested(entity(""), budget.MAX_NESTING)).bodies == ["73\n"]
    assert refusal(nested(entity(""), budget.MAX_NESTING + 1)) == refusal(nested(entity(""), 2000)) == "mail.too_deep"
    archive = LOG
    for _ in range(budget.MAX_NESTING):
        archive = zipped({"again.zip": archive})
    assert refusal(mail(files={"log.zip": archive})) == "mail.too_deep"


def test_parts():
    assert not parse_mail(multipart(*[entity("")] * (budget.MAX_PARTS - 1))).problems
    assert refusal(multipart(*[entity("")] * budget.MAX_PARTS)) == "mail.too_many_parts"
    crowded = zipped({f"{number}.log": b"" for number in range(budget.MAX_PARTS)})
    assert refusal(mail(files={"logs.zip": crowded})) == "mail.too_many_parts"


def test_a_log_found_before_a_limit_is_kept():
    raw = multipart(entity("Content-Type: text/plain; name=a.log", LOG), nested(entity(""), 99))
    assert (refusal(raw), parse_mail(raw).attachments[0].data) == ("mail.too_deep", LOG)


def test_every_refusal_is_worded_in_both_languages():
    sentences = tomllib.loads((TEMPLATES / "words" / "mail.toml").read_text("utf-8"))
    assert {tuple(sentence) for sentence in sentences.values()} == {("en", "sr")}


def damaged(raw, chance):
    scraps = [
        b"\r\n",
        b"\n\n",
        b"\0",
        b"\xff",
        b'"',
        b"<",
        b"(",
        b";",
        b"=",
        b"=?x?b?",
        b"?=",
        b"*0*=",
        b"&#x",
        b"--",
        b"\\",
    ]
    data = bytearray(raw)
    for _ in range(chance.randint(1, 8)):
        at, other = chance.randrange(len(data) + 1), chance.randrange(len(raw))
        scrap = chance.choice([b"", chance.randbytes(1), chance.choice(scraps), raw[other : other + 60]])
        data[at : at + chance.choice([0, 1, len(scrap), 20])] = scrap
    return bytes(data)


SEEDS = {
    "mixed": multipart(
        entity("From: =?utf-8?Q?=C5=A0?= <a@example.org>\nContent-Type: text/plain; format=flowed", LOG),
        entity("Content-Type: text/html; charset=utf-8", b"<table><tr><td>&#263;<br></table><blockquote><pre>73"),
        entity(
            "Content-Disposition: attachment; filename*0*=utf-8''%C4; filename*1=a", b"begin 644 a\n#86)C\n`\nend\n"
        ),
    ),
    "header": entity(
        'From: "A, B" (c) <a@example.org>\nSubject: =?utf-8?B?xIxh?= =?cp1250?Q?=C8?=\nMessage-ID: <a@b>\n'
        "Authentication-Results: mx; dmarc=fail (x)\nContent-Type: text/plain; charset=utf-16",
        b"begin 644 a\n#86)C\n`\nend\n",
    ),
    "bounce": bounce(entity("Message-ID: <a@b>\nTo: a@example.org", LOG_TEXT.encode())),
    "zip": entity("Content-Type: application/zip", zipped({"č.log": LOG, "b.zip": zipped({"c": LOG})}, method=0)),
    "winmail": entity("Content-Type: application/ms-tnef", winmail({"a.log": b"73", "b.dat": winmail({"c": b"88"})})),
}


@pytest.mark.parametrize("name", SEEDS)
def test_damaged_mail_raises_nothing(name):
    chance = random.Random(name)
    for _ in range(1000):
        raw = damaged(SEEDS[name], chance)
        parsed = parse_mail(raw, ["mx"])
        envelope = parsed.envelope
        # That code is the net under the walk, and would hide an exception.
        assert "mail.unreadable" not in [problem.code for problem in parsed.problems], raw
        assert envelope == parse_headers(raw, ["mx"])
        assert not envelope.sender or is_address(envelope.sender)
        lines = [envelope.subject, *(part.name for part in parsed.attachments)]
        assert len("x".join(["", *lines, ""]).splitlines()) == 1, raw
        assert "".join([*lines, *parsed.bodies, "."]).encode()  # A lone surrogate could not be stored.
