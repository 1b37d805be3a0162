import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[2]
PACKAGES = {"nlp_models", "risk", "service"}
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = PROJECT["optional-dependencies"]
PINS = [
    line
    for line in (ROOT / "constraints.txt").read_text().splitlines()
    if line and not line.startswith("#")
]


def by_name(lines):
    return {canonicalize_name(own.name): own for own in map(Requirement, lines)}


def imported():
    for path in (path for package in PACKAGES for path in (ROOT / package).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name.split(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield node.module.split(".")[0]


def test_a_pin_is_a_name_and_a_version():
    assert PINS
    assert [line for line in PINS if not re.fullmatch(r"[a-z0-9-]+==[\w.]+", line)] == []


def test_every_dependency_is_pinned_within_its_range():
    pins = dict(line.split("==") for line in PINS)
    declared = by_name([*PROJECT["dependencies"], *EXTRAS["cluster"], *EXTRAS["dev"]])
    del declared["csr-redact"]
    assert [n for n, own in declared.items() if n not in pins or pins[n] not in own.specifier] == []


def test_what_the_product_imports_is_declared():
    declared = by_name([*PROJECT["dependencies"], *EXTRAS["cluster"]]).keys()
    providers = packages_distributions()
    others = set(imported()) - PACKAGES - sys.stdlib_module_names
    assert "pymupdf" in others
    assert [m for m in others if not declared & set(map(canonicalize_name, providers[m]))] == []
