import re
import tomllib
from collections import Counter
from pathlib import Path

import pytest

import routeplan
from routeplan.report.wording import Words, read_language

DURATIONS = {
    0: "0 s",
    0.4: "0 s",
    44.5: "45 s",
    59.5: "1 min",
    445: "7 min 25 s",
    3599.4: "59 min 59 s",
    3599.5: "1 h",
    7470: "2 h 5 min",
    7199: "2 h",
}


@pytest.mark.parametrize(("seconds", "text"), DURATIONS.items())
def test_a_duration_has_at_most_two_units_and_carries_when_rounded(seconds, text):
    assert Words().duration(seconds) == text


@pytest.mark.parametrize(
    ("words", "metres", "text"),
    [
        (Words(), 4, "4 m"),
        (Words(), 345, "350 m"),
        (Words(), 996, "1 km"),
        (Words(), 12_340, "12.3 km"),
        (Words("es"), 12_340, "12,3 km"),
        (Words(units="us"), 30.48, "100 ft"),
        (Words(units="us"), 2414, "1.5 mi"),
        (Words("es", "us"), 30.48, "100 pies"),
    ],
)
def test_a_distance_follows_the_units_and_the_language(words, metres, text):
    assert words.distance(metres) == text


def test_numbers_are_grouped_as_the_language_does():
    assert Words().number(1234567.25, 2) == "1,234,567.25"
    assert Words("es").number(1200.5, 1) == "1\u00a0200,5"
    assert Words().number(100, 2) == "100"


def test_a_long_list_is_cut_but_never_to_one_more():
    assert Words().names("ABCD") == "A, B, C and D"
    assert Words().names("ABCDEA") == "A, B, C and 2 more"


def test_names_that_hold_commas_are_kept_apart():
    assert Words().names(["1, north", "1, south", "2"]) == "1, north; 1, south; and 2"


def test_braces_in_a_name_are_not_filled_in():
    assert Words()("label.route", label="{label.__class__}") == "Route {label.__class__}"


def blanks(language):
    found = {}
    for section, phrases in read_language(language).items():
        for key, phrase in phrases.items():
            for form, text in phrase.items() if isinstance(phrase, dict) else [("", phrase)]:
                found[section, key, form] = set(re.findall(r"\{(\w+)\}", text))
    return found


def test_spanish_has_every_english_phrase_with_the_same_blanks():
    assert blanks("es") == blanks("en")


def test_every_phrase_that_the_code_names_exists():
    report = Path(routeplan.__file__).parent / "report"
    sources = [path for kind in ("py", "js", "html") for path in report.rglob(f"*.{kind}")]
    named = re.compile(r'\b(?:say|words)\(\s*"(\w+\.\w+)"')
    keys = {key for path in sources for key in named.findall(path.read_text(encoding="utf-8"))}
    assert len(keys) > 100
    assert keys - Words().phrases.keys() == set()


@pytest.mark.parametrize("language", ["en", "es"])
def test_a_walking_plan_never_speaks_of_vehicles(language):
    # The exceptions are a flag's name, and a factor that only driving has.
    phrases = Words(language, mode="walk").phrases
    driving = re.compile(r"(?<![-{])\b(vehicle|vehículo)", re.IGNORECASE)
    mine = {key: text for key, text in phrases.items() if not key.startswith("comparison.")}
    assert [key for key, text in mine.items() if driving.search(str(text))] == []


def test_no_two_topics_define_the_same_phrase():
    topics = (Path(routeplan.__file__).parent / "report/languages/en").glob("*.toml")
    keys = Counter(
        f"{section}.{key}"
        for topic in topics
        for section, phrases in tomllib.loads(topic.read_text(encoding="utf-8")).items()
        for key in phrases
    )
    assert [key for key, count in keys.items() if count > 1] == []
