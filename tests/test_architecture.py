import ast
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PDF_LIBRARIES = {"pymupdf", "fitz", "pdfplumber", "pdfminer", "pypdfium2"}


def imports(package):
    for path in (ROOT / package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                yield from ((path, alias.name.split(".")[0]) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield path, node.module.split(".")[0]


@pytest.mark.parametrize(
    ("package", "strangers"),
    [
        ("risk", {"service", "nlp_models", "spacy", "fastapi", *PDF_LIBRARIES}),
        ("nlp_models", {"service", "risk", "fastapi", *PDF_LIBRARIES}),
    ],
)
def test_only_the_service_knows_the_other_packages(package, strangers):
    found = list(imports(package))
    assert found
    assert [(path.name, name) for path, name in found if name in strangers] == []


def test_only_service_pdf_imports_a_pdf_library():
    users = {path.parent for path, name in imports("service") if name in PDF_LIBRARIES}
    assert users == {ROOT / "service" / "pdf"}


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
