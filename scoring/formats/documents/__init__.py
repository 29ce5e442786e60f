"""The text of a document or a spreadsheet: a paragraph or a table's row on each line, with tabs between the cells."""

from functools import lru_cache

from scoring.formats.documents.text_rows import IsWorkbook, NoText
from scoring.formats.notes import Unreadable
from scoring.formats.text import tidy

__all__ = ["NoText", "text_of"]


# A log is read again when its dates show another edition than the expected one.
@lru_cache(1)
def text_of(data: bytes, container: str) -> str:
    """Returns a file's text. Raises `NoText` for another kind or a damaged file, and `Unreadable` past a limit."""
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
    except (NoText, Unreadable):
        raise
    except Exception as fault:  # on a damaged file, zipfile, olefile and striprtf raise almost anything
        raise NoText("binary") from fault
    # RTF gives an emoji as two halves, which could not be stored.
    return tidy(text.encode("utf-16", "surrogatepass").decode("utf-16", "replace"))
