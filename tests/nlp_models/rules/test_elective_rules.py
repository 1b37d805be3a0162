"""The examples of the rules that only some policies use."""

from importlib.resources import files

import pytest

from nlp_models.rules import engine

RULES = [
    pytest.param(rule, id=f"{path.name}: {rule.name}")
    for path in sorted(files("nlp_models.rules").joinpath("elective").iterdir(), key=str)
    for rule in engine.rules(f"elective/{path.name.removesuffix('.toml')}")
]


@pytest.mark.parametrize("rule", RULES)
def test_a_rule_finds_and_leaves_its_examples(rule):
    assert rule.finds, "a rule needs an example"
    for text, expected in rule.finds.items():
        assert rule.is_cued(text)
        found = [text[own.start : own.end] for own in rule.find(text)]
        assert found == ([expected] if isinstance(expected, str) else expected)
    for text in rule.leaves:
        assert list(rule.find(text)) == [], text
