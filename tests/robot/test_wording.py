"""Every sentence is there in both languages, with the same placeholders."""

import re
import tomllib

import pytest

from robot.system.resources import TEMPLATES
from robot.text.words import Words
from scoring.common.messages import warning


@pytest.mark.parametrize("path", sorted((TEMPLATES / "words").glob("*.toml")), ids=lambda path: path.stem)
def test_both_languages_say_the_same_things(path):
    for name, languages in tomllib.loads(path.read_text("utf-8")).items():
        assert languages.keys() == {"en", "sr"}, name
        english, serbian = (set(re.findall(r"{([a-z]+)", languages[each])) for each in ("en", "sr"))
        assert english - {"zone"} == serbian - {"zone"}, name
        assert not re.search("[а-я]", languages["sr"]), name


@pytest.mark.parametrize(
    ("count", "lines", "expected"),
    [
        (1, "23", "Red 23: neoznačena dupla veza."),
        (2, "23, 25", "Redovi 23, 25: 2 neoznačene duple veze."),
        (11, "1-11", "Redovi 1-11: 11 neoznačenih duplih veza."),
        (21, "1-21", "Redovi 1-21: 21 neoznačena dupla veza."),
    ],
)
def test_serbian_tells_one_from_twenty_one(count, lines, expected):
    assert Words("sr")("checks.lines_dupe", count=count, lines=lines).startswith(expected)


def test_a_cross_mode_qso_is_named_in_words():
    problem = warning("review.mode", call="YU1AB", mode="CROSS", theirs="CW")
    assert "u ovom dnevniku je mešovita, a kod korespondenta CW" in Words("sr").problem(problem)
