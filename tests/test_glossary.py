"""The Chinese keeps to docs/glossary.md."""

import re

import polib
import pytest

from tests.processes import ROOT

TERMS = re.findall(
    r"^\| .+ \| ([^ -~]+) \| (.+) \|$", (ROOT / "docs/glossary.md").read_text(), re.M
)
AVOIDED = re.compile(
    "|".join(
        [
            *(word for _, words in TERMS for word in words.split("、")),
            r"第 (?:[\d、 至及]+|%\(\w+\)s )項",
            r"(?<!民國)(?<!民國 )(?<![\d,.])1[01]\d ?年",
        ]
    )
)


def catalogue():
    entries = polib.pofile(ROOT / "flarereport/locale/zh_Hant/LC_MESSAGES/django.po")
    return [text for each in entries for text in (each.msgstr, *each.msgstr_plural.values())]


def lines(pattern):
    return [line for path in ROOT.glob(pattern) for line in path.read_text().splitlines()]


def test_no_text_has_a_word_to_avoid_and_every_term_is_in_use():
    texts = [*catalogue(), *lines("templates/**/*.html"), *lines("docs/guide.zh-TW.md")]
    assert [(found[0], text) for text in texts if (found := AVOIDED.search(text))] == []
    assert [term for term, _ in TERMS if not any(term in text for text in texts)] == []


@pytest.mark.parametrize("text", ["初始設定", "第 13 至 15 項", "112 年修正", "你的密碼"])
def test_the_check_finds_what_it_should(text):
    assert AVOIDED.search(text)
