"""Data folders as the servers of earlier formats left them, with invented people.

Each holds a review with one decision of every kind, a locked file that failed, and a job that was
stopped in each of that release's phases. They must open in every later release, so they are never
made again.
"""

import io
import json
import tarfile
from pathlib import Path

import pytest

from tests.reports import page_texts
from tests.service.server.store import stored
from tests.serving import Server, decide, finished


@pytest.fixture(scope="module", params=["version-1", "version-2"])
def earlier(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    with tarfile.open(Path(__file__).with_name(f"{request.param}.tar.gz")) as archive:
        archive.extractall(folder, filter="data")
    assert b"Lindqvist" in stored.on_disk(folder / "data")
    with Server(folder, master_key=stored.MASTER_KEY, split_pages=1) as server:
        yield server, json.loads((folder / "expected.json").read_bytes())


def test_work_that_was_queued_in_any_phase_finishes(earlier):
    server, expected = earlier
    assert len(expected["waiting"]) == 6
    for assessment in expected["waiting"].values():
        assert finished(server.admin, assessment)["status"] == "done"
        text = stored.redacted_text(server.admin, assessment)
        assert ("Day 10" in text, "5120" in text) == (True, False)


def test_every_kind_of_decision_still_holds(earlier):
    server, expected = earlier
    path = f"/assessments/{expected['reviewed']}"
    listed = server.admin.get(f"{path}/decisions").json()
    assert [decision["description"] for decision in listed] == expected["decisions"]
    assert server.admin.get(f"{path}/overview").json()["flags"] == []
    findings = server.admin.get(f"{path}/findings").json()["items"]
    assert [f["subject"] for f in findings if "HIV" in f["text"]] == ["5120-0032"]
    decide(server.admin, expected["reviewed"], "confirm", finding=0).raise_for_status()
    written = server.admin.get(f"{path}/documents/0/redacted").raise_for_status()
    texts = page_texts(io.BytesIO(written.content)), expected["text"]
    now, then = ([text.replace(" ", "") for text in own] for own in texts)  # lines break elsewhere
    assert now == then


def test_a_file_name_that_was_in_clear_is_sealed_and_still_shown(earlier):
    server, expected = earlier
    error = server.admin.get(f"/assessments/{expected['failed']}").json()["error"]
    assert error["cause"] == "narrative-Lindqvist.pdf needs a password."
    kept = b"".join(path.read_bytes() for path in server.data.glob("*.sqlite*"))
    assert [name for name in (b"Lindqvist", b"csr.pdf") if name in kept] == []
