"""Every rule and sign carries its own examples. This runs them."""

from importlib.resources import files

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from nlp_models.rules import engine
from tests.narratives import redacted


def names(*folder):
    found = files("nlp_models.rules").joinpath(*folder).iterdir()
    return sorted(path.name.removesuffix(".toml") for path in found if path.name.endswith(".toml"))


RULES = [
    pytest.param(rule, id=f"{file}: {rule.name}")
    for file in names()
    if file not in ("atoms", "patterns")
    for rule in engine.rules(file)
]
SIGNS = [
    pytest.param(sign, id=f"{file}: {sign.name}")
    for file in names("signs")
    for sign in engine.scale(file).signs
    if not sign.fact or sign.shows
]


def found_by(rule, text):
    return [text[own.start : own.end] for own in rule.find(text)] if rule.is_cued(text) else []


@pytest.mark.parametrize("rule", RULES)
def test_a_rule_finds_and_leaves_its_examples(rule):
    assert rule.finds, "a rule needs an example"
    for text, expected in rule.finds.items():
        assert found_by(rule, text) == ([expected] if isinstance(expected, str) else expected)
    for text in rule.leaves:
        assert list(rule.find(text)) == [], text


@pytest.mark.parametrize("sign", SIGNS)
def test_a_sign_shows_in_its_examples(sign):
    assert sign.shows, "a sign that reads the text needs an example"
    for marked in sign.shows:
        start, end = marked.index("⟦"), marked.index("⟧") - 1
        text = marked.replace("⟦", "").replace("⟧", "")
        assert sign.is_cued(text)
        assert sign.holds(text, start, end), marked


EXAMPLES = [text for param in RULES for text in (*param.values[0].finds, *param.values[0].leaves)]
ODD = [*"²①٣½İ\u0301\u00ad−:/(#", "\n", "\n\n", "   ", "9" * 20, "9999-12-31", "Subject "]


@given(st.lists(st.sampled_from(EXAMPLES) | st.sampled_from(ODD), max_size=12))
@example(["an area of 12 cm²x and step ①a"])
@example(["Subject ٣ recovered."])
def test_any_mixture_of_the_examples_is_read_and_keeps_its_lines(parts):
    text = "".join(parts)
    assert redacted(text).count("\n") == text.count("\n")
