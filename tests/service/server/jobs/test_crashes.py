"""The embedded server and its worker, killed, stopped and short of disk."""

import io
import json
import os
import signal
import sys
from contextlib import contextmanager

import psutil
import pymupdf
import pytest

from tests.reports import page_texts, write_report
from tests.service.server.jobs import rigged
from tests.serving import Server, decide, eventually, finished, upload

ROOM = 6 << 20  # more than the database's log ever takes


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    folder = tmp_path_factory.mktemp("embedded")
    with Server(folder, rigged.COMMAND, gate=rigged.Gate(folder).path) as server:
        yield server


@pytest.fixture
def server(running):
    return running if running.process.poll() is None else running.start()


@pytest.fixture
def gate(server):
    gate = rigged.Gate(server.data.parent)
    gate.shut()
    yield gate
    if gate.path.exists():
        gate.open()


@pytest.fixture
def held(server, gate, tmp_path):
    """An assessment that is half read, and its worker."""
    assessment = submit(server, write_report(tmp_path / "held.pdf"))
    [worker] = eventually(gate.waiting)
    return assessment, psutil.Process(worker)


def submit(server, report):
    return upload(server.admin, report, wait=False, study_size=200).json()["id"]


def redacted_text(server, assessment):
    view = finished(server.admin, assessment)
    assert view["status"] == "done", view["error"]
    reply = server.admin.get(view["documents"][0]["redacted"]).raise_for_status()
    return page_texts(io.BytesIO(reply.content))[0]


def assert_finishes(server, assessment):
    text = redacted_text(server, assessment)
    assert "developed a" in text
    assert "Verhaegen" not in text
    eventually(lambda: not working_files(server))


def working_files(server):
    return list((server.data / "work").iterdir())


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def events(server, event):
    lines = [line for line in server.log.read_text().split("\n")[:-1] if line.startswith("{")]
    return [entry for entry in map(json.loads, lines) if entry["event"] == event]


def test_a_job_survives_a_power_cut_and_its_working_files_do_not(server, gate, held):
    server.kill()
    assert any(path.is_file() for path in (server.data / "work").glob("*/files/*"))
    gate.open()
    assert_finishes(server.start(), held[0])


def test_a_killed_server_takes_its_worker_with_it_and_the_job_survives(server, gate, held):
    family = psutil.Process(server.process.pid).children(recursive=True)
    server.process.kill()
    server.process.wait()
    eventually(lambda: all(map(has_ended, family)))
    assert not working_files(server)
    gate.open()
    assert_finishes(server.start(), held[0])


def test_a_graceful_shutdown_leaves_no_process_or_file_and_loses_no_job(server, gate, held):
    family = psutil.Process(server.process.pid).children(recursive=True)
    server.process.terminate()
    assert server.process.wait() in (0, -signal.SIGTERM)
    assert has_ended(held[1])
    assert not working_files(server)
    assert events(server, "task")[-1]["outcome"] == "stopped"
    eventually(lambda: all(map(has_ended, family)))
    gate.open()
    assert_finishes(server.start(), held[0])


def test_a_killed_worker_is_replaced_and_the_job_finishes(server, gate, held):
    held[1].kill()
    eventually(lambda: len(gate.waiting()) == 2)
    assert "csr_redact_workers 2" not in server.admin.get("/metrics").text
    gate.open()
    assert_finishes(server, held[0])


def test_cancelling_frees_the_worker(server, held, tmp_path):
    server.admin.post(f"/assessments/{held[0]}/cancel").raise_for_status()
    assert_finishes(server, submit(server, write_report(tmp_path / "next.pdf")))
    assert finished(server.admin, held[0])["error"]["code"] == "cancelled"
    assert not has_ended(held[1])


@pytest.mark.parametrize("name", ["crash.pdf", "abort.pdf"])
def test_a_file_that_keeps_crashing_fails_alone(server, tmp_path, name):
    bad, good = (submit(server, write_report(tmp_path / n)) for n in (name, "good.pdf"))
    view = finished(server.admin, bad)
    assert (view["status"], view["error"]["code"]) == ("failed", "worker-crashed")
    assert_finishes(server, good)


@contextmanager
def little_room(*processes):
    """A limit on a file's size fails a write as a full disk does, and needs no privilege."""
    before = processes[0].rlimit(psutil.RLIMIT_FSIZE)
    for process in processes:
        process.rlimit(psutil.RLIMIT_FSIZE, (ROOM, before[1]))
    try:
        yield
    finally:
        for process in processes:
            process.rlimit(psutil.RLIMIT_FSIZE, before)


@pytest.mark.skipif(sys.platform != "linux", reason="sets another process's limits")
def test_a_full_disk_is_a_clear_error_at_each_stage_and_spoils_nothing(server, tmp_path):
    admin, large = server.admin, tmp_path / "large.pdf"
    with pymupdf.open(write_report(tmp_path / "small.pdf")) as document:
        document.embfile_add("padding", os.urandom(ROOM))
        document.save(large)
    earlier = submit(server, large)
    assert_finishes(server, earlier)
    path = f"/assessments/{earlier}"
    name = next(f for f in admin.get(f"{path}/findings").json()["items"] if "Verh" in f["text"])
    worker = psutil.Process(int(events(server, "worker-ready")[-1]["worker"].split(":")[-1]))
    stored = set((server.data / "assessments").rglob("*"))

    with little_room(psutil.Process(server.process.pid)):
        refused = upload(admin, large)
    assert (refused.status_code, refused.json()["code"]) == (507, "disk-full")
    assert set((server.data / "assessments").rglob("*")) == stored

    with little_room(worker):
        assert finished(admin, submit(server, large))["error"]["code"] == "disk-full"
        decide(admin, earlier, "keep", finding=name["id"]).raise_for_status()
        assert eventually(lambda: admin.get(path).json()["error"])["code"] == "disk-full"
        assert not admin.get(f"{path}/documents/0/redacted").is_success  # it is out of date
    assert not working_files(server)

    admin.post(f"{path}/rewrite").raise_for_status()
    assert "Verhaegen" in redacted_text(server, earlier)


def test_a_worker_that_cannot_start_says_why_and_the_server_is_not_ready(tmp_path):
    with Server(tmp_path, model="no_such_model") as server:
        [entry, *_] = eventually(lambda: events(server, "worker-cannot-start"))
        assert entry["code"] == "model-missing"
        assert server.client().get("/health/ready").status_code == 503
    assert "Traceback" not in server.log.read_text()
