import io
import json
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple

import pytest

from service.cli import main


class Finished(NamedTuple):
    status: int
    stdout: str
    stderr: str

    def row(self, label):
        """The first line that is printed under this label."""
        line = next(line for line in self.stdout.splitlines() if line.startswith(f"{label}  "))
        return line.removeprefix(label).strip()


class Assessed(NamedTuple):
    finished: Finished
    out: Path

    @property
    def summary(self):
        return json.loads((self.out / "public" / "risk-summary.json").read_text())

    @property
    def findings_file(self):
        return self.out / "confidential" / "findings.json"

    @property
    def findings(self):
        return json.loads(self.findings_file.read_text())

    @property
    def files(self):
        paths = (path for path in self.out.rglob("*") if path.is_file())
        return sorted(path.relative_to(self.out).as_posix() for path in paths)


@pytest.fixture(scope="session")
def command():
    """Runs in this process, so that the model is loaded once for all the tests."""

    def run(*arguments):
        with redirect_stdout(io.StringIO()) as stdout, redirect_stderr(io.StringIO()) as stderr:
            try:
                status = main([str(argument) for argument in arguments])
            except SystemExit as stop:
                status = stop.code
        return Finished(status, stdout.getvalue(), stderr.getvalue())

    return run


@pytest.fixture(scope="session")
def assess(command, tmp_path_factory):
    def run(*arguments):
        out = tmp_path_factory.mktemp("out")
        return Assessed(command("assess", *arguments, "--out", out), out)

    return run
