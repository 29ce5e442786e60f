"""The text of a document or a spreadsheet: a paragraph or a table's row on each line, with tabs between the cells."""

from scoring.formats.documents.text_rows import IsWorkbook, NoText
from scoring.formats.notes import Refusal
from scoring.formats.text import tidy

__all__ = ["NoText", "text_of"]


def text_of(data: bytes, container: str) -> str:
    """Returns a file's text. Raises `NoText` for another kind of file or a damaged one, and `Refusal` past a limit."""
    if container == "zip":
        from scoring.formats.documents.office_xml import read_text
    elif container == "ole":
        from scoring.formats.documents.doc import read_text
    else:
        from scoring.formats.documents.rtf import read_text
    try:
        text = read_text(data)
    except IsWorkbook:
        from scoring.formats.documents.workbook import read_text

        text = read_text(data)
    except (NoText, Refusal):
        raise
    except Exception as fault:  # on a damaged file, zipfile, olefile and striprtf raise almost anything
        raise NoText("binary") from fault
    # RTF gives an emoji as two halves, which could not be stored.
    return tidy(text.encode("utf-16", "surrogatepass").decode("utf-16", "replace"))
