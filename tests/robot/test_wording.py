"""Every sentence is there in both languages, with the same placeholders."""

import re
import tomllib

import pytest

from robot.system.resources import TEMPLATES


@pytest.mark.parametrize("path", sorted((TEMPLATES / "words").glob("*.toml")), ids=lambda path: path.stem)
def test_both_languages_say_the_same_things(path):
    for name, languages in tomllib.loads(path.read_text("utf-8")).items():
        assert languages.keys() == {"en", "sr"}, name
        english, serbian = (set(re.findall(r"{([a-z]+)", languages[each])) for each in ("en", "sr"))
        assert english - {"zone"} == serbian - {"zone"}, name
        assert not re.search("[а-я]", languages["sr"]), name
