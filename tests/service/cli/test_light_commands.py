import subprocess
import sys

import pytest


@pytest.mark.parametrize("command", ["--help", "policy list", "risk table.csv --quasi SEX,AGE"])
def test_light_commands_load_no_nlp(command, tmp_path):
    (tmp_path / "table.csv").write_text("SEX,AGE\nF,40\n")
    script = (
        "import sys, contextlib\nfrom service.cli import main\n"
        f"with contextlib.suppress(SystemExit): assert main({command.split()}) == 0\n"
        "print('loaded', sorted({'spacy', 'presidio_analyzer', 'pymupdf'} & set(sys.modules)))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.stdout.endswith("loaded []\n"), done.stderr
