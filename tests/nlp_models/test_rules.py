"""Every rule and sign carries its own examples. This runs them."""

from importlib.resources import files

import pytest

from nlp_models.rules import engine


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
