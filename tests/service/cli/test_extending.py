"""What a sponsor or a maintainer can add with no code."""

import json
import os
import shutil
import subprocess
import tomllib
from pathlib import Path

import pytest
import spacy

import nlp_models
from tests.reports import NARRATIVE
from tests.serving import COMMAND

RECOGNIZERS = r"""
recognizers:
  - name: Ward passes
    supported_language: en
    supported_entity: RECORD_NUMBER
    context: [wristband]
    patterns:
      - {name: a pass, regex: '\b\w+ green\b', score: 0.1}
  - name: Code words
    supported_language: en
    supported_entity: PROJECT
    deny_list: [lantern]
"""


@pytest.fixture
def run(assess, tmp_path):
    def published(text, *options):
        (tmp_path / "n.txt").write_text(f"{NARRATIVE} {text}")
        done = assess(tmp_path / "n.txt", "--study-size", 200, *options)
        assert done.finished.status == 0, done.finished.stderr
        return (done.out / "public" / "n.redacted.txt").read_text(), done

    return published


def test_recognisers_in_presidios_format(run, tmp_path, monkeypatch):
    text = (
        "Her wristband read sixth green.\n\n1 METHODS\n\nThe lantern was kept in dark green glass."
    )
    assert all(word in run(text)[0] for word in ("sixth green", "lantern"))
    (tmp_path / "own.yaml").write_text(RECOGNIZERS)
    monkeypatch.setenv("CSR_REDACT_RECOGNIZERS", str(tmp_path / "own.yaml"))
    published, done = run(text)
    assert published.endswith("read [PPD].\n\n1 METHODS\n\nThe [PPD] was kept in dark green glass.")
    own = {f["text"]: f["kind"] for f in done.findings["findings"] if "sponsor's" in f["reason"]}
    assert own == {"sixth green": "record_number", "lantern": "custom"}


@pytest.mark.parametrize(
    "content",
    [
        None,
        "recognizers: [",
        "recognizers: []",
        "recognizers: [{name: x}]",
        "recognizers: [{supported_entity: X, patterns: [{name: x, regex: '(', score: 1}]}]",
    ],
)
def test_recognisers_that_cannot_be_read_stop_the_run(assess, content, tmp_path, monkeypatch):
    (tmp_path / "n.txt").write_text(NARRATIVE)
    if content:
        (tmp_path / "own.yaml").write_text(content)
    monkeypatch.setenv("CSR_REDACT_RECOGNIZERS", str(tmp_path / "own.yaml"))
    done = assess(tmp_path / "n.txt", "--study-size", 200)
    assert (done.finished.status, done.files) == (2, [])
    assert "CSR_REDACT_RECOGNIZERS" in done.finished.stderr


def test_another_spacy_model_decides_what_the_signs_leave_open(run, tmp_path, monkeypatch):
    def named_by(*people):
        model = spacy.blank("en")
        patterns = [{"label": "PERSON", "pattern": name} for name in people]
        model.add_pipe("entity_ruler").add_patterns(patterns)
        model.to_disk(folder := tmp_path / f"model-{len(people)}")
        monkeypatch.setenv("CSR_REDACT_MODEL", str(folder))
        return run("\n\n1 METHODS\n\nThe assay was checked against Greta Fjord in the spring.")[0]

    assert "against Greta Fjord in" in named_by("Nobody")
    assert "against [PPD] in" in named_by("Nobody", "Greta Fjord")


def test_a_new_kind_takes_one_row_and_one_rule_file(tmp_path):
    package = Path(shutil.copytree(Path(nlp_models.__file__).parent, tmp_path / "nlp_models"))
    with (package / "kinds.toml").open("a") as kinds:
        kinds.write('\n[pet]\nheading = "Pets"\n')
    rule = "[[rule]]\nname = 'a pet'\npattern = 'pet \\s {lower_word}'\n"
    (package / "rules" / "pet.toml").write_text(rule)
    (tmp_path / "n.txt").write_text(f"{NARRATIVE} She kept a pet ferret.")
    arguments = ["assess", "n.txt", "--study-size", "200", "--out", "out"]
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    subprocess.run([*COMMAND, *arguments], cwd=tmp_path, env=environment, check=True)
    assert (tmp_path / "out/public/n.redacted.txt").read_text().endswith("kept a [PPD].")
    last = json.loads((tmp_path / "out/confidential/findings.json").read_text())["findings"][-1]
    assert (last["kind"], last["text"]) == ("pet", "pet ferret")


def test_the_unexplained_terms_paste_into_a_policy(run, tmp_path):
    text = 'She left "Wexcombe", and not Wexcombe but Quillon Rest. Then 8/10 brought a relapse.'
    published, done = run(text)
    assert "Wexcombe" not in published
    terms = {own["term"]: own for own in done.findings["unexplained"]}
    assert {term: own["count"] for term, own in terms.items()} == {
        "Wexcombe": 2,
        "Quillon Rest": 1,
        "8/10": 1,
    }
    assert 'She left "Wexcombe", and' in terms["Wexcombe"]["sample"]
    listed = (done.out / "confidential" / "unexplained.toml").read_text()
    assert tomllib.loads(listed)["identifiers"]["always_keep"] == ["Wexcombe", "Quillon Rest"]
    rows = (row for row in listed.splitlines() if not row.startswith('  "Quillon'))
    (tmp_path / "own.toml").write_text("\n".join(['extends = "ema"', *rows]))
    published, done = run(text, "--policy", tmp_path / "own.toml")
    assert (published.count("Wexcombe"), "Quillon" in published) == (2, False)
    assert [own["term"] for own in done.findings["unexplained"]] == ["Quillon Rest", "8/10"]
