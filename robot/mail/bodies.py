"""Body text: flowed lines unwrapped, and the sender's own words told from what is quoted."""

import re
from typing import NamedTuple

from robot.mail.addresses import split_address

_QUOTE_MARKS = re.compile(r" {0,3}(?:> ?)+")
_ORIGINAL_MESSAGE = re.compile(
    r"[-_ ]{2,40}(?:original message|forwarded message|(?:originalna|izvorna|prvobitna|prosle[dđ]j?ena) poruka"
    r"|(?:оригинална|изворна|првобитна|прослеђена) порука|ursprüngliche nachricht)[-_ ]{2,40}"
    r"|begin forwarded message:",
    re.IGNORECASE,
)
_FROM_LINE = re.compile(r"\*?(?:from|od|од|šalje|шаље|von):", re.IGNORECASE)
_SENT_LINE = re.compile(r"\*?(?:sent|date|posla[tn]o|datum|послато|датум|gesendet):", re.IGNORECASE)
_SUBJECT_LINE = re.compile(r"\*?(?:subject|tema|naslov|predmet|тема|наслов|betreff):\*?(.*)", re.IGNORECASE)
_RECIPIENT_LINE = re.compile(r"\*?(?:to|cc|reply-to|za|prima|kopija|за|прима|коме|an):", re.IGNORECASE)
_ATTRIBUTION = re.compile(r"(?:wrote|napisa\w*(?:/\w+)?|написа\w*(?:/\w+)?|piše|schrieb)\b.{0,80}:$|@.{1,80}:$", re.I)
_LOG_LINE = re.compile(
    r"(?:[A-Z][A-Z-]{2,24}|[a-z][a-z-]{2,24}):(?: |$)|(?i:qso:)"  # Cabrillo
    r"|\[\w{3,12}[;\]]|[A-Za-z]\w{3,5}=|\d{6,8} *;"  # EDI
)
_QUOTED_HEADER_LINES = 8
_LINES_OF_CONTEXT = 3


class Body(NamedTuple):
    """A text, parted into the sender's own words and what is quoted."""

    own: str
    quoted: str
    """Quoted lines without their marks, and an original message below an Outlook-style header."""
    quoted_subject: str = ""
    """The Subject line in that header."""
    in_context: str = ""
    """The own words, each passage below the last quoted lines that it answers."""
    quoted_sender: str = ""
    """The address in that header's From line."""


def lines_of(text: str) -> list[str]:
    return text.replace("\r\n", "\n").replace("\r", "\n").split("\n")


def unwrap_flowed(text: str, delete_space: bool) -> str:
    """Joins each line that ends in a space to the next one of the same quote depth (RFC 3676)."""
    paragraphs: list[tuple[int, list[str]]] = []
    flowing = False
    for line in lines_of(text):
        content = line.lstrip(">")
        depth = len(line) - len(content)
        content = content.removeprefix(" ")
        # Loggers pad QSO lines with spaces, and not every mailer trims them as it should.
        if flowing and paragraphs[-1][0] == depth and not _LOG_LINE.match(content):
            pieces = paragraphs[-1][1]
            pieces[-1] = pieces[-1][:-1] if delete_space else pieces[-1]
            pieces.append(content)
        else:
            paragraphs.append((depth, [content]))
        flowing = content.endswith(" ") and content != "-- "
    return "\n".join(">" * depth + " " * bool(depth) + "".join(pieces) for depth, pieces in paragraphs)


def split_quotes(text: str) -> Body:
    """Parts what the sender wrote from what is quoted."""
    lines = lines_of(text)
    end = next((number for number in range(len(lines)) if _starts_original_message(lines, number)), len(lines))
    own: list[str] = []
    quoted: list[str] = []
    for line in lines[:end]:
        if marks := _QUOTE_MARKS.match(line):
            if not quoted:
                _drop_attribution(own)
            quoted.append(line[marks.end() :])
        else:
            own.append(line)
    quoted += [line[marks.end() :] if (marks := _QUOTE_MARKS.match(line)) else line for line in lines[end:]]
    subjects = (_SUBJECT_LINE.match(line.strip()) for line in lines[end : end + _QUOTED_HEADER_LINES])
    subject = next((found[1].strip() for found in subjects if found), "")
    header = (line.lstrip("> \t") for line in lines[end : end + _QUOTED_HEADER_LINES])
    from_line = next((line[:1000] for line in header if _FROM_LINE.match(line)), "")
    sender = split_address(from_line.replace("[", "<").replace("]", ">"))[1]  # Outlook writes [mailto:...].
    return Body(_joined(own), _joined(quoted), subject, _in_context(lines[:end]) or _joined(own), sender)


def without_quoted_header(quotation: str) -> list[str]:
    """Returns a quotation's lines, less the header or the "X wrote:" that a mail program put at its top."""
    lines = [line.strip() for line in lines_of(quotation) if line.strip()]
    labels = (_ORIGINAL_MESSAGE, _FROM_LINE, _SENT_LINE, _SUBJECT_LINE, _RECIPIENT_LINE)
    top = [line for line in lines[:_QUOTED_HEADER_LINES] if not any(label.match(line) for label in labels)]
    for end in (1, 2):
        attribution = top[:end]
        _drop_attribution(attribution)
        if not attribution:
            del top[:end]
            break
    return top + lines[_QUOTED_HEADER_LINES:]


def _in_context(lines: list[str]) -> str:
    """Returns a text whose writer answered below quoted lines, with those lines. For any other it returns ""."""
    kept: list[str] = []
    above: list[str] = []
    is_answer = False
    for line in lines:
        if marks := _QUOTE_MARKS.match(line):
            above += [line] if line[marks.end() :].strip() else []
        elif above and line.strip():
            kept += [*above[-_LINES_OF_CONTEXT:], line]
            above, is_answer = [], True
        elif not above:
            kept.append(line)
    return _joined(kept) if is_answer else ""


def _starts_original_message(lines: list[str], number: int) -> bool:
    line = lines[number].strip()
    if _FROM_LINE.match(line):
        below = [other.strip() for other in lines[number + 1 : number + _QUOTED_HEADER_LINES]]
        return any(map(_SENT_LINE.match, below)) and any(map(_SUBJECT_LINE.match, below))
    return _ORIGINAL_MESSAGE.fullmatch(line) is not None


def _drop_attribution(own: list[str]) -> None:
    """Removes "On Monday, X wrote:" above a quote. Gmail wraps it onto a second line."""
    while own and not own[-1].strip():
        own.pop()
    if own and len(own[-1]) < 300 and _ATTRIBUTION.search(own[-1].rstrip()):
        last = own.pop()
        if own and not re.search(r"\b20\d\d\b", last) and re.match(r"(?:On|Dana|Am|\w{3},) .*\b20\d\d\b", own[-1]):
            own.pop()


def _joined(lines: list[str]) -> str:
    """Joins the lines. Blank ones at the top stay, so that a line's number is the one that its sender sees."""
    while lines and not lines[-1].strip().strip("_"):  # Outlook draws a rule of underscores above the original.
        lines.pop()
    return "\n".join(lines) + "\n" if lines else ""
