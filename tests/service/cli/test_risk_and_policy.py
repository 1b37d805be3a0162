import json
import os
import subprocess
import sys
import tomllib

import pytest

from service.cli.printing import print_rows
from tests.reports import write_table

SHIPPED = ["astellas", "ema", "health-canada", "phuse", "sponsor-2020"]


@pytest.fixture
def table(tmp_path):
    """Classes of 4, 3 and 1."""
    rows = [("F", 40)] * 4 + [("M", 40)] * 3 + [("M", 71)]
    return write_table(tmp_path / "dm.csv", "SEX,AGE", rows).path


@pytest.fixture
def measure(command, table):
    def run(*options):
        finished = command("risk", table, "--quasi", "SEX,AGE", "--json", *options)
        assert (finished.status, finished.stderr) == (0, "")
        return json.loads(finished.stdout)

    return run


def test_risk_as_json(measure):
    result = measure()
    assert (result["max"], result["share_below_k"], result["sufficient"]) == (1, 1 / 8, False)
    assert result["average"] == pytest.approx(3 / 8)
    assert [record["class_size"] for record in result["per_record"]] == [4, 4, 4, 4, 3, 3, 3, 1]


def test_the_attempt_scales_the_risk_and_k_sets_the_share(measure):
    result = measure("--attempt", 0.2, "--k", 4)
    assert (result["max"], result["average"]) == pytest.approx((0.2, 0.2 * 3 / 8))
    assert result["share_below_k"] == 0.5


def test_a_reference_of_counts_lowers_the_risk(measure, tmp_path):
    counts = [("F", 40, 100), ("M", 40, 50), ("M", 71, 20)]
    result = measure("--reference", write_table(tmp_path / "r.csv", "SEX,AGE,COUNT", counts).path)
    assert (result["max"], result["prosecutor"]["max"]) == (0.05, 1)


def test_risk_for_a_reader(command, table):
    finished = command("risk", table, "--quasi", "sex, age")
    assert finished.status == 0
    assert finished.row("Records") == "8 in 3 classes of SEX, AGE"
    assert finished.row("Prosecutor risk") == "maximum 1, average 0.375"
    assert finished.row("Verdict").startswith("Not sufficient: maximum prosecutor risk 1 against")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--quasi", "SEX,RACE"], "dm.csv has no column RACE. Its columns are SEX, AGE."),
        (["--quasi", ","], "No quasi-identifier was named"),
        (["--quasi", "SEX", "--attempt", "1.5"], "attempt"),
        (["--quasi", "SEX", "--attempt", "nan"], "attempt"),
        (["--quasi", "SEX", "--k", "0"], "not valid: k"),
        (["--quasi", "SEX", "--context", "private"], "context"),
    ],
)
def test_risk_refuses_a_bad_option(command, table, options, cause):
    finished = command("risk", table, *options)
    assert (finished.status, finished.stdout) == (2, "")
    assert cause in finished.stderr


def test_the_policies_are_listed_with_their_titles(command):
    rows = [line.split(maxsplit=1) for line in command("policy", "list").stdout.splitlines()]
    assert sorted(name for name, _ in rows) == SHIPPED


@pytest.mark.parametrize("name", SHIPPED)
def test_a_printed_policy_is_a_valid_policy_file(command, tmp_path, name):
    shown = command("policy", "show", name)
    assert tomllib.loads(shown.stdout)["name"] == name
    (tmp_path / "own.toml").write_text(shown.stdout, encoding="utf-8")
    assert command("policy", "show", tmp_path / "own.toml") == shown


def test_a_misspelt_setting_is_named(command, tmp_path):
    (tmp_path / "own.toml").write_text('extends = "ema"\n[release]\ntreshold = 0.05\n')
    finished = command("policy", "show", tmp_path / "own.toml")
    assert (finished.status, finished.stdout) == (2, "")
    assert "treshold" in finished.stderr


def test_help_explains_the_exit_status(command):
    finished = command("--help")
    assert finished.status == 0
    assert "2 bad input" in " ".join(finished.stdout.split())


def test_a_file_name_cannot_steer_the_terminal(capsys):
    print_rows(("Public", ["a\x1b[2J.pdf", "b.pdf"]), ("Empty", []))
    assert capsys.readouterr().out == "Public  a?[2J.pdf\n        b.pdf\n"


def test_risk_takes_columns_codes_an_encoding_and_pooling(command, tmp_path):
    text = "STUDYID,Пол,AGE\nK,ж,40\nL,2,40\n"
    (tmp_path / "dm.csv").write_bytes(text.encode("cp1251"))
    options = "--quasi SEX,AGE --column Пол=SEX --code SEX:ж=F,2=F --encoding cp1251 --json"
    apart, pooled = (
        json.loads(command("risk", tmp_path / "dm.csv", *options.split(), *more).stdout)["max"]
        for more in ([], ["--pool"])
    )
    assert (apart, pooled) == (1, 0.5)


def test_a_shipped_policy_is_found_in_any_case(command, tmp_path):
    (tmp_path / "own.toml").write_text('extends = "EMA"\n')
    assert command("policy", "show", tmp_path / "own.toml").status == 0
    assert command("policy", "show", "PhUSE") == command("policy", "show", "phuse")


def test_a_policy_is_shown_under_an_ascii_locale(tmp_path):
    (tmp_path / "own.toml").write_text('title = "Étude"', encoding="utf-8")
    script = "from service.cli import main; main(['policy', 'show', 'own.toml'])"
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, env=ascii_only, capture_output=True
    )
    assert done.stdout.decode() == 'title = "Étude"'
