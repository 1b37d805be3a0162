from pathlib import Path

import pytest

from service.cli import main
from service.errors import BadInputError
from tests.reports import assess, write_report


def contents(out):
    return {path: path.read_bytes() for path in out.rglob("*") if path.is_file()}


def test_a_rerun_names_what_an_earlier_run_left(tmp_path, capsys):
    def run(name):
        report = write_report(tmp_path / name)
        assert (
            main(["assess", str(report), "--study-size", "200", "--out", str(tmp_path / "o")]) == 0
        )
        return capsys.readouterr().out.partition("From before")[2]

    assert run("first.pdf") == run("first.pdf") == ""
    notice, *left = run("second.pdf").strip().splitlines()
    assert "did NOT write" in notice
    assert [Path(line).name for line in left] == ["first.redacted.pdf", "first.marked-up.pdf"]


def test_a_file_that_cannot_be_replaced_leaves_the_earlier_results_whole(tmp_path, monkeypatch):
    report, replace = write_report(tmp_path / "r.pdf"), Path.replace
    out = assess(report).out
    before = contents(out)

    def open_in_a_viewer(source, target):
        if source == out / "public" / "anonymisation-report.pdf":
            raise PermissionError(13, "It is used by another process")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", open_in_a_viewer)
    with pytest.raises(BadInputError, match="Close its open files"):
        assess(report)
    assert contents(out) == before
