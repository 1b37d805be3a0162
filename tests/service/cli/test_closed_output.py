import os
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.parametrize(
    "command",
    [
        "assess story.txt --study-size 200 --out results",
        "risk table.csv --quasi SEX,AGE --json",
        "policy list",
        "policy show ema",
    ],
)
def test_a_reader_that_has_left_is_no_error(command, tmp_path):
    (tmp_path / "table.csv").write_text("SEX,AGE\nF,40\n")
    (tmp_path / "story.txt").write_text("Subject 104-0017, a 63-year-old woman, had a headache.\n")
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "wb") as closed:
        done = subprocess.run(
            [Path(sys.executable).with_name("csr-redact"), *command.split()],
            cwd=tmp_path,
            stdout=closed,
            stderr=subprocess.PIPE,
            text=True,
        )
    assert (done.returncode, done.stderr) == (0, "")
