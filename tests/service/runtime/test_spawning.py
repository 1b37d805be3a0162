"""The product as Windows and macOS run it: spawned children, and no UTF-8 by default."""

import io
import json
import os
import re
import subprocess
from pathlib import Path

import psutil
import pytest

from service.model.documents import Source
from service.model.draft import Draft
from service.pipeline import Assessor, publish
from service.policy.loading import load_policy
from service.runtime.context import running
from service.stages.find import find
from service.stages.read import prepare, read
from service.stages.read.evidence import Package, read_evidence
from service.stages.rewrite.keys import Keys
from tests.reports import NARRATIVE, page_texts, without_new_ids, write_report
from tests.service.pdf.read.test_scans import saved, scan
from tests.serving import COMMAND, Server, approve, decide, environment, upload

# Python runs it at the start of every process, the children included.
WITHOUT_POSIX = """
import os, subprocess
del os.fork, os.sched_getaffinity, os.killpg, os.nice
"""


@pytest.fixture
def elsewhere(tmp_path, monkeypatch):
    (tmp_path / "site").mkdir()
    (tmp_path / "site" / "sitecustomize.py").write_text(WITHOUT_POSIX)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"), prepend=os.pathsep)
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    monkeypatch.setenv("PYTHONWARNDEFAULTENCODING", "1")


def our_warnings(log):
    return re.findall(r".*\b(?:service|nlp_models|risk)/.*Warning.*", log)


def test_the_main_job_gives_the_same_result(sample, tmp_path, request):
    scanned = saved(scan(tmp_path), tmp_path).rename(tmp_path / "skan-Łódź.pdf")

    def run(out, **settings):
        arguments = [sample.report, scanned, "--population", sample.population, "--out", out]
        done = subprocess.run(
            [*COMMAND, "assess", *arguments], env=environment(**settings), capture_output=True
        )
        assert done.returncode == 3, done.stderr  # for the scan
        assert "skan-Łódź.redacted.pdf" in done.stdout.decode()
        assert our_warnings(done.stderr.decode()) == []
        files = (out / "public" / "risk-summary.json", out / "confidential" / "findings.json")
        summary, findings = (json.loads(without_new_ids(path.read_text())) for path in files)
        return summary, findings["subjects"], findings["findings"]

    usual = run(tmp_path / "usual")
    request.getfixturevalue("elsewhere")
    assert run(tmp_path / "spawned", start_method="spawn") == usual


def test_the_server_takes_a_report_from_upload_to_closing(elsewhere, tmp_path):
    report = write_report(tmp_path / "r.pdf", f"{NARRATIVE}\fShe had a cough.")
    with Server(tmp_path, start_method="spawn", split_pages=1, processes=1) as server:
        view = upload(server.admin, report, study_size=200).raise_for_status().json()
        assert view["status"] == "done", view["error"]
        path = f"/assessments/{view['id']}"
        assert server.admin.get(f"{path}/documents/0/pages/1/redacted.png").is_success
        decide(server.admin, view["id"], "select", page=2, text="cough").raise_for_status()
        approve(server.admin, view["id"]).raise_for_status()
        server.admin.post(f"{path}/close", json={"confirm": "destroy"}).raise_for_status()
        pdf = server.admin.get(view["documents"][0]["redacted"]).content
    assert not re.search("cough|5120", without_new_ids(" ".join(page_texts(io.BytesIO(pdf)))))
    assert our_warnings(server.log.read_text()) == []


def test_no_child_holds_a_file_open_between_stages(tmp_path):
    """Windows could neither replace nor remove it."""
    report = write_report(tmp_path / "r.pdf")
    package = Package([Source(report, report.name)], load_policy())
    with running(tmp_path, lambda step: None) as context:
        documents, evidence = prepare(package.documents, context), read_evidence(package)
        found = find(documents, read(documents, context), evidence, package.policy, context)
        assessment = Assessor(evidence, package.policy, Keys()).assess(Draft.of(found))
        publish(documents, found, assessment, context)
        children = psutil.Process().children()
        held = [file.path for child in children for file in child.open_files()]
    assert children
    assert [path for path in held if Path(path).is_relative_to(tmp_path)] == []
