"""What `init` and `doctor` have to say, as data that is put into the manager's language at the last moment."""

from datetime import date

from robot.reports.plain_rules import source_text
from robot.setup.translation import translate
from robot.system.errors import Fault
from robot.text.words import Words
from scoring.rules.schema import Rules


class Sentence:
    """The key of a wording in `templates/words/`, and the values of its placeholders."""

    def __init__(self, key: str, /, **values: object) -> None:
        self.key = key
        self.values = values

    def text(self, words: Words) -> str:
        """Words the sentence. A value may be a date, an exception, another sentence or a list of these.

        A contest's rules stand for what they say of their source.
        """
        return words(self.key, **{name: _text_of(value, words) for name, value in self.values.items()})


class SetupError(Exception):
    """Why `init` does not take an answer, or cannot go on. `status` is the command's exit status."""

    def __init__(self, key: str, /, status: int = 2, **values: object) -> None:
        super().__init__(key)
        self.sentence = Sentence(key, **values)
        self.status = status


def file_fault(fault: OSError) -> Sentence:
    """Says which file could not be read or written, and why."""
    return Sentence("setup.file_fault", path=fault.filename or "?", cause=Exception(fault.strerror or fault))


def _text_of(value: object, words: Words) -> object:
    match value:
        case Sentence():
            return value.text(words)
        case SetupError():
            return value.sentence.text(words)
        case Fault():
            return value.worded(words)
        case Exception():
            return translate(str(value), words.language)
        case Rules():
            return source_text(value, words)
        case date():
            return words.day(value)
        case list():
            return ", ".join(str(_text_of(each, words)) for each in value)
    return value
