"""Every form in which a log is really mailed."""

import binascii
import io
import struct
from base64 import encodebytes

import docx
import pytest

from robot.mail.parse import Attachment, parse_mail
from tests.mail.samples import EDI, LOG, LOG_TEXT, entity, multipart, winmail
from tests.support.mails import mail, zipped

ATTACHED = [Attachment("YU1AA.log", LOG)]
PNG = b"\x89PNG\r\n\x1a\n" + bytes(range(256))
LINES = LOG_TEXT.splitlines()


def codes(raw):
    return [problem.code for problem in parse_mail(raw).problems]


def words_by_line(text):
    return [line.split() for line in text.splitlines() if line.strip()]


def test_an_attachment_keeps_its_bytes():
    parsed = parse_mail(mail("YU1AA", "Pozdrav", {"YU1AA.log": LOG}))
    assert (parsed.attachments, parsed.bodies, parsed.problems) == (ATTACHED, ["Pozdrav\n"], [])


@pytest.mark.parametrize(
    "header",
    [
        "Content-Type: text/plain; name=YU1AA.log",
        "Content-Type: text/plain\nContent-Disposition: inline; filename=YU1AA.log",
        "Content-Type: application/octet-stream; name=YU1AA.log",
        "Content-Type: image/jpeg; name=YU1AA.log",
        "content-type: nonsense\nCONTENT-DISPOSITION: ATTACHMENT; FILENAME=YU1AA.log",
    ],
)
def test_inline_or_as_the_only_part_under_any_type(header):
    part = entity(header, LOG)
    assert parse_mail(part).attachments == parse_mail(multipart(entity("", b"73"), part)).attachments == ATTACHED


@pytest.mark.parametrize(
    ("encoding", "body"),
    [
        ("BASE64", encodebytes(LOG)),
        ("base64", encodebytes(LOG).replace(b"=", b"")),
        ("base64", encodebytes(LOG[:10]) + encodebytes(LOG[10:])),
        ("base64", encodebytes(LOG).replace(b"\n", b" !\r\n")),
        ("quoted-printable", binascii.b2a_qp(LOG)),
        ("8bit", LOG),
        ("x-unheard-of", LOG),
    ],
    ids=["base64", "unpadded", "in pieces", "stray characters", "quoted-printable", "8bit", "unknown"],
)
def test_transfer_encodings(encoding, body):
    part = entity(f"Content-Type: text/plain; name=YU1AA.log\nContent-Transfer-Encoding: {encoding}", body)
    assert parse_mail(multipart(part)).attachments == ATTACHED


def test_uuencoded_in_the_body():
    lines = b"".join(binascii.b2a_uu(LOG[start : start + 45]) for start in range(0, len(LOG), 45))
    assert parse_mail(entity("", b"73\n\nbegin 644 YU1AA.log\n" + lines + b"`\nend\n")).attachments == ATTACHED


@pytest.mark.parametrize(
    ("parameter", "name"),
    [
        ("filename=YU1AA log.txt", "YU1AA log.txt"),
        ("filename=YU1AA(1).log; size=300", "YU1AA(1).log"),
        ('filename="a;b \\"c\\".log"', 'a;b "c".log'),
        ('filename="=?windows-1250?Q?=C8a=E8ak.log?="', "Čačak.log"),
        ("filename==?UTF-8?B?xIxhxI1hay5sb2c=?=", "Čačak.log"),
        ("filename*=UTF-8''%C4%8Ca%C4%8Dak.log", "Čačak.log"),
        ("filename*0*=utf-8'sr'%C4;\n filename*1*=%8Ca%C4%8Dak;\n filename*2=.log", "Čačak.log"),
        ("filename*=unknown-8bit''%C8a%E8ak.log", "Čačak.log"),
        ('filename="Čačak.log"', "Čačak.log"),
        ('filename="YU1AA.log', "YU1AA.log"),
        ('filename="C:\\Logs\\YU1AA.log"', "YU1AA.log"),
        ('filename="../../YU1AA.log"', "YU1AA.log"),
        ('filename="=?utf-8?Q?YU1AA=0D=0A=00.log?="', "YU1AA .log"),
        ('filename=".."', ""),
        ('filename=""', ""),
        ("", ""),
    ],
)
def test_file_names(parameter, name):
    assert parse_mail(entity(f"Content-Disposition: attachment; {parameter}", LOG)).attachments == [
        Attachment(name, LOG)
    ]


@pytest.mark.parametrize(
    ("declared", "real"),
    [
        ("utf-8", "utf-8"),
        ("iso-8859-2", "iso-8859-2"),
        ("windows-1250", "cp1250"),
        ("unknown-8bit", "cp1250"),
        ("us-ascii", "utf-8"),
        ("utf-8", "cp1250"),
        ("iso-8859-1", "cp1250"),
        ("base64", "utf-8"),
        ("utf-16", "utf-16"),
    ],
)
def test_pasted_under_a_right_or_wrong_charset(declared, real):
    assert parse_mail(entity(f"Content-Type: text/plain; charset={declared}", LOG_TEXT.encode(real))).bodies == [
        LOG_TEXT
    ]


@pytest.mark.parametrize(("parameter", "soft_break"), [("", " \n"), ("; DelSp=Yes", "  \n")])
def test_pasted_in_a_flowed_body(parameter, soft_break):
    body = LOG_TEXT.replace(" YT2BB", soft_break + "YT2BB")
    assert parse_mail(entity(f"Content-Type: text/plain; format=flowed{parameter}", body.encode())).bodies == [LOG_TEXT]


@pytest.mark.parametrize("log", [LOG_TEXT, LOG_TEXT.lower(), EDI], ids=["Cabrillo", "lower case", "EDI"])
def test_a_loggers_padding_is_no_soft_break(log):
    raw = entity("Content-Type: text/plain; format=flowed", log.replace("\n", " \n").encode())
    assert words_by_line(parse_mail(raw).bodies[0]) == words_by_line(log)


def test_pasted_as_a_quotation():
    parsed = parse_mail(mail(text="".join(f"> {line}\n" for line in LINES)))
    assert (parsed.bodies, parsed.own_text) == ([LOG_TEXT], "")


@pytest.mark.parametrize(
    "html",
    [
        "<div dir=ltr>" + "".join(f"<div>{line.replace('  ', '&nbsp; ')}</div>" for line in LINES) + "</div>",
        "<html><head><title>x</title><style>p {color: red}</style></head><body>" + "<br>\n".join(LINES),
        "".join(f"<p class=MsoNormal><span\nlang=SR>{line}<o:p></o:p></p>" for line in LINES).replace(" 599", "\n599"),
        f"<!--[if gte mso 9]><xml>x</xml><![endif]--><![if !vml]><pre>{LOG_TEXT}</pre>",
        f'<div style="white-space: pre-wrap">{LOG_TEXT.replace("ć", "&#263;")}</div>',
        "<table>" + "".join("<tr>" + "".join(f"<td><p>{word}</p></td>" for word in line.split()) for line in LINES),
    ],
    ids=["Gmail", "line breaks", "Outlook", "pre", "pre-wrap", "table"],
)
def test_pasted_in_an_html_body(html):
    (body,) = parse_mail(mail(text=None, html=html)).bodies
    assert words_by_line(body) == words_by_line(LOG_TEXT)


def test_bodies_come_plain_then_html_then_forwarded_then_quoted():
    raw = mail(text="plain\n> quoted", html="<p>html</p>", forwarded=[mail(text="forwarded")])
    assert parse_mail(raw).bodies == ["plain\n", "html\n", "forwarded\n", "quoted\n"]


def test_in_a_mail_forwarded_twice():
    original = mail("YU1AA A", files={"YU1AA.log": LOG}, sender="first@example.org")
    parsed = parse_mail(mail("Fwd: Fwd:", "Evo", forwarded=[mail("Fwd:", forwarded=[original])]))
    assert (parsed.attachments, parsed.forwarded_subjects) == (ATTACHED, ["Fwd:", "YU1AA A"])
    assert (parsed.envelope.sender, parsed.own_text) == ("yu1aa@example.org", "Evo")


def test_in_a_saved_or_encoded_mail():
    original = mail(files={"YU1AA.log": LOG})
    encoded = entity("Content-Type: message/rfc822\nContent-Transfer-Encoding: base64", encodebytes(original))
    assert parse_mail(mail(files={"saved.eml": original})).attachments == parse_mail(encoded).attachments == ATTACHED


def test_forwarded_inline():
    header = "---------- Forwarded message ---------\nFrom: <a@example.org>\nDate: Sat\nSubject: YU1AA A\n\n"
    parsed = parse_mail(mail(text=f"Evo\n\n{header}{LOG_TEXT}"))
    assert (parsed.bodies, parsed.forwarded_subjects) == (["Evo\n", header + LOG_TEXT], ["YU1AA A"])


@pytest.mark.parametrize(
    "header",
    [
        "---------- Forwarded message ---------\nFrom: Petrović, Petar <Pera@example.org>\nDate: Sat\nSubject: A",
        "From: Petar [mailto:pera@example.org]\nSent: Sat\nTo: club@example.org\nSubject: A",
        "Begin forwarded message:\n\n> From: Petar <pera@example.org>\n> Subject: A",
        "-------- Prosleđena poruka --------\nNaslov: A\nDatum: sub\nOd: pera@example.org",
    ],
)
def test_who_wrote_a_mail_that_is_forwarded_inline(header):
    assert parse_mail(mail(text=f"Evo\n\n{header}\n\n{LOG_TEXT}")).forwarded_sender == "pera@example.org"


def test_who_wrote_an_enclosed_mail():
    assert parse_mail(mail(forwarded=[mail(sender="Pera@example.org")])).forwarded_sender == "pera@example.org"
    assert parse_mail(mail(text="From: pera@example.org")).forwarded_sender == ""


def test_in_a_zip_from_a_mac():
    files = {"logs/": b"", "logs/YU1AA.log": LOG, "__MACOSX/logs/._YU1AA.log": b"\0\5\x16\7", "logs/.DS_Store": b"\0"}
    assert parse_mail(mail(files={"Archive.zip": zipped(files)})).attachments == ATTACHED


def test_in_a_zip_in_a_zip_under_any_name():
    assert parse_mail(mail(files={"log.txt": zipped({"inner": zipped({"YU1AA.log": LOG})})})).attachments == ATTACHED


def test_a_zip_from_windows_has_dos_names():
    archive = zipped({"Xaxak.log": LOG}).replace(b"Xaxak", "Čačak".encode("cp852"))
    assert parse_mail(mail(files={"log.zip": archive})).attachments == [Attachment("Čačak.log", LOG)]


def test_a_word_document_is_handed_over_whole():
    docx.Document().save(document := io.BytesIO())
    assert parse_mail(mail(files={"log.docx": document.getvalue()})).attachments == [
        Attachment("log.docx", document.getvalue())
    ]


def test_in_winmail_dat():
    raw = mail(files={"winmail.dat": winmail({"YU1AA Čačak.log": LOG, "logo.png": PNG})})
    assert parse_mail(raw).attachments == [Attachment("YU1AA Čačak.log", LOG), Attachment("logo.png", PNG)]


def test_beside_a_logo_a_summary_sheet_and_a_signature():
    content = mail(html='<img src="cid:logo">73', files={"logo.png": PNG, "YU1AA.log": LOG, "YU1AA.sum": b"Score 4"})
    signature = entity("Content-Type: application/pkcs7-signature; name=smime.p7s", b"0\x82")
    parsed = parse_mail(multipart(content, signature, subtype="signed"))
    assert [part.name for part in parsed.attachments] == ["logo.png", "YU1AA.log", "YU1AA.sum"]


def test_a_mail_cut_short_or_with_bare_line_feeds():
    raw = mail(files={"YU1AA.log": LOG})
    assert parse_mail(raw[: raw.rindex(b"\r\n--")]).attachments == ATTACHED
    assert parse_mail(raw.replace(b"\r\n", b"\n")).attachments == ATTACHED


def test_a_multipart_that_a_gateway_has_flattened():
    assert parse_mail(entity("Content-Type: multipart/mixed; boundary=gone", LOG_TEXT.encode())).bodies == [LOG_TEXT]


@pytest.mark.parametrize("content", [LOG, EDI.encode()], ids=["Cabrillo", "EDI"])
def test_a_part_whose_header_runs_into_its_content(content):
    part = b"Content-Type: text/plain;\r\n name=YU1AA.log\r\n" + content
    assert parse_mail(multipart(part)).attachments == [Attachment("YU1AA.log", content)]


def with_flag(archive, flag):
    at = archive.index(b"PK\1\2") + 8
    return archive[:at] + struct.pack("<H", flag) + archive[at + 2 :]


@pytest.mark.parametrize(
    ("data", "code"),
    [
        (zipped({"a.log": LOG})[:-30], "mail.archive_broken"),
        (zipped({"a.log": LOG}, method=0).replace(b"YT2BB", b"YT2XX"), "mail.archive_broken"),
        (with_flag(zipped({"a.log": LOG}), 1), "mail.archive_encrypted"),
        (zipped({"a.log": LOG}, method=14), "mail.archive_method"),
        (b"Rar!\x1a\x07\x01\x00", "mail.archive_broken"),
        (b"7z\xbc\xaf\x27\x1c\0\4", "mail.archive_broken"),
        (winmail({"a.log": LOG})[:150], "mail.winmail_broken"),
    ],
    ids=["cut", "checksum", "password", "LZMA", "RAR", "7z", "winmail"],
)
def test_an_archive_that_cannot_be_opened_is_told_and_the_rest_is_read(data, code):
    raw = mail(files={"packed": data, "YU1AA.log": LOG})
    assert (codes(raw), parse_mail(raw).attachments) == ([code], ATTACHED)


def test_an_encrypted_mail_is_told():
    assert codes(entity("Content-Type: application/pkcs7-mime; smime-type=enveloped-data", b"0\x82")) == [
        "mail.encrypted"
    ]
