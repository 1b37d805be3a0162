import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from nlp_models import prebuilt

VALUES = {("module", "words"): frozenset({"alpha", "beta"})}
# Prints how many values had to be derived, and a digest of patterns, filters and vocabularies.
PROBE = """
import hashlib
from nlp_models import prebuilt
from nlp_models.loosening import loosened
from nlp_models.recognizers import odd_dates
from nlp_models.vocabulary import english, icd, lookups
text = "Fabry disease was found in Portugal on the 3rd of May, and on 4.V."
seen = [
    [(loosened(form), form.findall(text)) for form in odd_dates._FORMS],
    [list(terms.find(text)) for terms in (lookups.events(), lookups.countries())],
    [sorted(words) for words in (icd.eponyms(), english.personal_names("last"))],
]
print(len(prebuilt.derived()), hashlib.sha256(repr(seen).encode()).hexdigest())
"""


@pytest.fixture
def package(tmp_path, monkeypatch):
    folder = tmp_path / "package"
    folder.mkdir()
    (folder / "rules.py").write_text("LIMIT = 1")
    (folder / "words.toml").write_text("words = 'alpha'")
    monkeypatch.setattr(prebuilt, "_PACKAGE", folder)
    return folder


@pytest.fixture
def saved(package, tmp_path):
    path = tmp_path / "cache" / "values"
    prebuilt.save(VALUES, path)
    assert {key: pickle.loads(value) for key, value in prebuilt.read(path).items()} == VALUES
    return path


@pytest.mark.parametrize("name", ["rules.py", "words.toml", "new.py"])
def test_a_change_to_the_package_outdates_the_file(package, saved, name):
    (package / name).write_text("changed = 2")
    assert prebuilt.read(saved) == {}


def test_another_version_of_a_dependency_outdates_the_file(saved, tmp_path, monkeypatch):
    (tmp_path / "site" / "faker-99.0.dist-info").mkdir(parents=True)
    monkeypatch.syspath_prepend(tmp_path / "site")
    assert prebuilt.read(saved) == {}


@pytest.mark.parametrize("length", [0, 10, -5])
def test_a_file_cut_short_is_ignored(saved, length):
    saved.write_bytes(saved.read_bytes()[:length])
    assert prebuilt.read(saved) == {}


def test_prebuilt_values_are_used_and_equal_derived_ones(tmp_path):
    ignore = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(prebuilt.__file__).parent, tmp_path / "nlp_models", ignore=ignore)

    def python(*arguments):
        command = [sys.executable, *arguments]
        return subprocess.check_output(command, cwd=tmp_path, text=True).split()

    derived_before, before = python("-c", PROBE)
    assert not list(tmp_path.rglob(prebuilt.FILE.name))
    python("-m", "nlp_models.prebuild")
    assert int(derived_before) > 0
    assert python("-c", PROBE) == ["0", before]
