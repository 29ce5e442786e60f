"""The fixtures are as LibreOffice saves them: table.* is table.csv, and tracked.* has changes not yet accepted."""

import io
import zipfile

import pytest

from scoring.formats import documents
from tests.formats.samples import FIXTURES, HF, JUNE, codes, read, shown, text_of, word_file
from tests.formats.word_97 import word_97_file

TABLE = text_of("table.csv")
ROWS = [line.split(";") for line in TABLE.splitlines()]
TITLE = ["Pozivni znak: YU1XY", "Adresa: Železnička 1, Чачак"]


def zip_of(**parts):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


DOCUMENTS = {
    "doc": (FIXTURES / "table.doc").read_bytes(),
    "rtf": (FIXTURES / "table.rtf").read_bytes(),
    "odt": (FIXTURES / "table.odt").read_bytes(),
    "html": (FIXTURES / "table.html").read_bytes(),
    "doc_as_word_2003_saves_it": word_97_file(TITLE, ROWS),
    "html_with_no_end_tags": "<html><head><style>td {width: 59px}</style></head><body>"
    + "<br>".join(TITLE)
    + "<table>"
    + "".join("<TR>" + "".join(f"\n<TD><b>{cell or '&nbsp;'}</b><del>7</del>" for cell in row) for row in ROWS),
    "docx_table": word_file(TITLE, ROWS),
    "docx_paragraphs_with_tabs": word_file(TITLE + TABLE.replace(";", "\t").splitlines()),
    "docx_cell_with_two_lines": word_file(
        TITLE, [[cell.replace("Predato ", "Predato\n") for cell in row] for row in ROWS]
    ),
    "docx_text_in_one_cell": word_file(TITLE, [[TABLE]]),
}


@pytest.mark.parametrize("data", DOCUMENTS.values(), ids=DOCUMENTS)
def test_a_table_in_a_document_is_read_like_the_text(data):
    reading = read(data, JUNE)
    (log,) = reading.logs
    assert shown(reading) == shown(read(TABLE, JUNE))
    assert (log.format, log.call, log.header.address) == ("table", "YU1XY", "Železnička 1, Чачак")
    assert "YU1ADO" in log.text.split("\n")[log.qsos[1].line - 1]


@pytest.mark.parametrize("kind", ["doc", "docx", "odt", "rtf"])
def test_a_tracked_deletion_is_no_text(kind):
    reading = read((FIXTURES / f"tracked.{kind}").read_bytes(), JUNE)
    assert shown(reading) == shown(read(TABLE, JUNE))
    assert "not_a_row" not in codes(reading)


def test_an_empty_cell_does_not_end_a_row_of_word():
    rows = [["1", "", "", "YU7CD"], ["", "Č", "", ""]]
    assert documents.text_of(word_97_file(["Naslov"], rows), "ole").split("\n")[:3] == ["Naslov", *map("\t".join, rows)]


def test_cabrillo_pasted_into_word_is_cabrillo():
    reading = read(word_file(text_of("cabrillo.log").splitlines()))
    assert (reading.format, shown(reading)) == ("cabrillo", shown(read(text_of("cabrillo.log"))))


def test_wordpad_gives_each_font_its_code_page():
    fonts = r"{\fonttbl{\f0\fnil Arial;}{\f1\fcharset238 Arial CE;}{\f2\fcharset204 Arial Cyr;}}"
    body = TABLE.replace("ČA", r"{\f1\'c8A}").replace("ŠA", r"{\f2\'d8\'c0}").replace("\n", "\\par\n")
    assert shown(read(rf"{{\rtf1\ansi\ansicpg1252{fonts} {body}}}", JUNE)) == shown(read(TABLE, JUNE))


_ENTITIES = '<!DOCTYPE d [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">]><d><t>&b;</t></d>'
NO_LOGS = {
    "pdf": (b"%PDF-1.7\n1 0 obj", "pdf"),
    "photo": (b"\xff\xd8\xff\xe0\0\x10JFIF", "image"),
    "logo": (b"\x89PNG\r\n\x1a\n", "image"),
    "database_of_a_logger": (b"SQLite format 3\0" + bytes(100), "binary"),
    "binary_log_with_calls_in_it": (b"\1\0\7YU7CD\0\0\0\x02\x57\4NS\0\0" * 50, "binary"),
    "xlsx": (zip_of(**{"xl/workbook.xml": "<workbook/>"}), "spreadsheet"),
    "zip": (zip_of(**{"YU1AB.log": "x"}), "archive"),
    "rar": (b"Rar!\x1a\x07\0", "archive"),
    "nothing": (b"", "empty"),
    "blank_lines": (b"\xef\xbb\xbf\r\n \r\n", "empty"),
    "letter_in_word": (word_file(["Poštovani,", "dnevnik šaljem sutra."]), "text"),
    "doc_cut_short": (DOCUMENTS["doc"][:3000], "binary"),
    "docx_cut_short": (DOCUMENTS["docx_table"][:3000], "binary"),
    "docx_with_entities": (zip_of(**{"word/document.xml": _ENTITIES}), "binary"),
    "docx_nested_without_end": (zip_of(**{"word/document.xml": "<p>" * 10_000}), "binary"),
}


@pytest.mark.parametrize(("data", "kind"), NO_LOGS.values(), ids=NO_LOGS)
def test_a_file_that_is_no_log_is_named(data, kind):
    reading = read(data, HF)
    assert (reading.format, reading.is_log, reading.accepted, codes(reading)) == (kind, False, False, [f"is_{kind}"])


def test_a_docx_that_unpacks_past_the_limit_is_refused():
    assert codes(read(zip_of(**{"word/document.xml": bytes(30_000_001)}))) == ["document_too_large"]
