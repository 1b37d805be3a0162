import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tests.reports import page_texts, write_report

ROOT = Path(__file__).parents[2]
PACKAGES = ("nlp_models", "risk", "service")


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder, cwd=ROOT)
    return next(folder.glob("*.whl"))


def test_the_wheel_holds_the_packages_with_their_data_and_nothing_else(wheel):
    with zipfile.ZipFile(wheel) as archive:
        packed = {name for name in archive.namelist() if ".dist-info/" not in name}
    assert packed == {
        path.relative_to(ROOT).as_posix()
        for package in PACKAGES
        for path in (ROOT / package).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts and path.name != ".DS_Store"
    }
    assert packed >= {
        "nlp_models/vocabulary/events.toml",
        "service/policy/shipped/ema.toml",
        "service/stages/report/templates/anonymisation-report.html",
        "service/server/store/migrations/versions/0001_first_schema.py",
        "service/server/web/static/app.css",
        "service/server/web/templates/base.html",
    }


def test_the_installed_wheel_runs_the_main_job_outside_the_checkout(wheel, tmp_path):
    site = tmp_path / "site"
    run(sys.executable, "-m", "pip", "install", "--no-index", "--no-deps", "--target", site, wheel)
    outside = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}}
    where = f"for name in {PACKAGES}: print(__import__(name).__path__[0])"
    found = run(sys.executable, "-c", where, **outside).splitlines()
    assert found == [str(site / package) for package in PACKAGES]

    write_report(tmp_path / "r.pdf")
    arguments = ("assess", "r.pdf", "--study-size", "200", "--out", "out")
    assert "The threshold is met." in run(site / "bin" / "csr-redact", *arguments, **outside)
    (text,) = page_texts(tmp_path / "out" / "public" / "r.redacted.pdf")
    assert "Day 10" in text
    assert "5120-0031" not in text
