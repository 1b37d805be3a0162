"""An API node and two workers on PostgreSQL, Redis and a shared folder."""

import base64
import json
import os
import re
import signal
from concurrent.futures import ThreadPoolExecutor, wait
from types import SimpleNamespace

import pytest
import redis
from prometheus_client.parser import text_string_to_metric_families

from service.server.jobs.broker import Broker
from service.server.store import Store
from service.server.store.queue import first_task
from service.server.store.schema import AssessmentRow
from service.settings import Settings
from tests.reports import page_texts, write_report
from tests.service.server import services
from tests.service.server.jobs.rigged import Gate
from tests.serving import Server, approve, decide, eventually, finished, upload

MASTER_KEY = "a-master-key-for-the-tests-only-0123456789"
# The second page names nobody, so only a plan of the whole report knows whose it is.
SIX_PAGES = "\f".join(
    f"Subject 5120-00{n}1, a {60 + n}-year-old woman, received the first dose on 0{n} May 2020.\f"
    f"She developed a rash on 1{n} May 2020 and was seen by Dr. Ilse Verhaegen."
    for n in (1, 2, 3)
)


@pytest.fixture(scope="module")
def running(postgres, tmp_path_factory):
    folder = tmp_path_factory.mktemp("cluster")
    with services.redis(folder) as broker:
        gate = Gate(folder)
        api = Server(
            folder,
            database_url=postgres.new_database(),
            broker_url=f"redis://127.0.0.1:{broker.port}/0",
            master_key=MASTER_KEY,
            split_pages=3,
            lease_seconds=4,
            gate=gate.path,
        )
        first, second = (services.Worker(folder / f"worker-{n}.log", api.settings) for n in (1, 2))
        with first, second, api:  # all three meet an empty database
            yield SimpleNamespace(api=api, workers=[first, second], broker=broker, gate=gate)


@pytest.fixture
def cluster(running):
    """With both workers ready, whatever the last test did to them."""
    if running.gate.path.exists():
        running.gate.open()
    for worker in running.workers:
        if worker.process.poll() is not None:
            worker.start()
    for worker in running.workers:
        worker.ready()
    return running


def submit(server, report):
    reply = upload(server.admin, report, wait=False, study_size=200)
    assert reply.status_code == 202, reply.text
    return reply.json()["id"]


def done(server, assessment):
    view = finished(server.admin, assessment)
    assert (view["status"], view["error"]) == ("done", None)
    return view


def findings(server, assessment):
    """Without the replacements, which are drawn anew for each assessment."""
    listed = server.admin.get(f"/assessments/{assessment}/findings").json()["items"]
    return [{k: v for k, v in finding.items() if k != "replacement"} for finding in listed]


def metrics(server):
    families = text_string_to_metric_families(server.admin.get("/metrics").text)
    return {(s.name, *s.labels.values()): s.value for family in families for s in family.samples}


def hold(cluster, report):
    cluster.gate.shut()
    assessment = submit(cluster.api, report)
    eventually(cluster.gate.waiting)
    busy = next(w for w in cluster.workers if w.process.pid in cluster.gate.waiting())
    return assessment, busy


def test_a_report_split_between_workers_gives_the_embedded_result(cluster, tmp_path):
    report = write_report(tmp_path / "held.pdf", SIX_PAGES)
    with Server(tmp_path / "embedded") as embedded:
        split, _ = hold(cluster, report)
        eventually(lambda: cluster.gate.waiting() == {w.process.pid for w in cluster.workers})
        cluster.gate.open()
        whole = submit(embedded, report)
        assert done(cluster.api, split)["summary"] == done(embedded, whole)["summary"]
        expected = findings(embedded, whole)
    assert {finding["page"] for finding in expected} == {1, 2, 3, 4, 5, 6}
    assert findings(cluster.api, split) == expected
    assert not list(cluster.api.data.glob(f"assessments/{split}/confidential/parts"))


def test_a_decision_is_written_approved_and_closed(cluster, tmp_path):
    admin = cluster.api.admin
    assessment = submit(cluster.api, write_report(tmp_path / "csr.pdf"))
    view = done(cluster.api, assessment)
    name = next(f for f in findings(cluster.api, assessment) if "Verhaegen" in f["text"])
    decide(admin, assessment, "keep", finding=name["id"]).raise_for_status()
    approve(admin, assessment, deviation="One invented subject.").raise_for_status()
    admin.post(f"/assessments/{assessment}/close", json={"confirm": "destroy"}).raise_for_status()
    (tmp_path / "out.pdf").write_bytes(admin.get(view["documents"][0]["redacted"]).content)
    [text] = page_texts(tmp_path / "out.pdf")
    assert "Verhaegen" in text
    assert "5120-0031" not in text


def test_twenty_uploads_at_once_all_finish_while_health_answers(cluster, tmp_path):
    api, report = cluster.api, write_report(tmp_path / "csr.pdf")
    before, health = metrics(api)["csr_redact_assessments", "done"], []

    def all_ended():
        health.append(api.admin.get("/health").status_code)
        return all(future.done() for future in futures)

    def send():
        return upload(api.admin, report, study_size=200)

    with ThreadPoolExecutor(20) as pool:
        futures = [pool.submit(send) for _ in range(20)]
        while not all_ended():
            wait(futures, 0.2)
    views = [future.result().json() for future in futures]
    assert [view["status"] for view in views] == ["done"] * 20
    assert len({view["id"] for view in views}) == 20
    assert set(health) == {200}
    assert metrics(api)["csr_redact_assessments", "done"] == before + 20


def test_the_broker_carries_nothing_but_a_call_to_wake(cluster, tmp_path):
    commands = []
    with redis.Redis("127.0.0.1", cluster.broker.port) as client, client.monitor() as monitor:
        report = write_report(tmp_path / "narratives-5120.pdf", SIX_PAGES)
        done(cluster.api, submit(cluster.api, report))
        client.echo("the end")
        while (command := monitor.next_command()["command"]) != "ECHO the end":
            commands.append(command)
    # MONITOR escapes the quotes of a message, so its body is found by its alphabet.
    sent = [re.search(r"body\W+([\w+/=]+)", c)[1] for c in commands if c.startswith("LPUSH")]
    assert sent
    for body in sent:
        arguments, keywords, canvas = json.loads(base64.b64decode(body))
        assert not arguments
        assert not keywords
        assert not any(canvas.values())
    logs = [process.log.read_text() for process in (cluster.api, *cluster.workers)]
    assert not re.search("Verhaegen|5120-00.1|narratives|woman", " ".join(commands + logs))


def test_the_brokers_list_is_no_longer_than_the_waiting_work(cluster, tmp_path):
    store = Store(Settings(data=tmp_path, broker_url=f"redis://127.0.0.1:{cluster.broker.port}/1"))
    with store.transaction() as db:
        db.add_all(AssessmentRow(id=n, team="t", created_by="ana", public_key=b"") for n in "ab")
        db.flush()
        db.add_all(map(first_task, "ab"))
    nodes = Broker(store), Broker(store)
    with redis.Redis("127.0.0.1", cluster.broker.port, db=1) as client:
        for node in nodes * 10:
            node.wake_workers()
        assert client.llen("csr-redact") == 2
        client.flushdb()  # as a restart does
        nodes[0].wake_workers()
        assert client.llen("csr-redact") == 2


def test_work_accepted_before_and_during_a_broker_restart_finishes(cluster, tmp_path):
    before, _ = hold(cluster, write_report(tmp_path / "held.pdf"))
    cluster.broker.kill()
    try:
        during = submit(cluster.api, write_report(tmp_path / "csr.pdf"))
        cluster.gate.open()
        eventually(lambda: "broker-unavailable" in cluster.api.log.read_text())
    finally:
        cluster.broker.start()
    assert done(cluster.api, before)["verified"]
    assert done(cluster.api, during)["verified"]
    assert [worker.process.poll() for worker in cluster.workers] == [None, None]


def test_a_database_restart_makes_the_node_unready_and_loses_nothing(cluster, postgres, tmp_path):
    api = cluster.api
    assessment, _ = hold(cluster, write_report(tmp_path / "held.pdf"))
    postgres.kill()
    try:
        assert api.client().get("/health").status_code == 200
        assert api.client().get("/health/ready").status_code == 503
        assert api.admin.get("/assessments").json()["code"] == "database-unavailable"
        cluster.gate.open()
    finally:
        postgres.start()
    assert done(api, assessment)["verified"]
    assert api.client().get("/health/ready").status_code == 200


def test_a_nul_in_an_address_is_no_server_error(cluster):
    admin = cluster.api.admin
    replies = [admin.get("/assessments/a%00b"), admin.post("/users/a%00b/keys")]
    assert {reply.status_code for reply in replies} <= {404, 422}


def test_metrics_count_workers_and_requests(cluster):
    eventually(lambda: metrics(cluster.api)["csr_redact_workers",] >= 2)
    assert metrics(cluster.api)["csr_redact_request_seconds_count", "GET", "/metrics", "200"] >= 1
    assert cluster.api.client().get("/metrics").status_code == 401


def test_workers_that_are_asked_to_stop_hand_back_their_tasks_and_sign_off(cluster, tmp_path):
    assessment, busy = hold(cluster, write_report(tmp_path / "held.pdf"))
    for worker in sorted(cluster.workers, key=lambda worker: worker is busy):
        worker.process.terminate()
        eventually(lambda worker=worker: worker.process.poll() is not None)
        assert worker.process.returncode == 0
    assert busy.events("task")[-1]["outcome"] == "stopped"
    eventually(lambda: cluster.api.admin.get("/health/ready").status_code == 503)
    assert metrics(cluster.api)["csr_redact_tasks_waiting",] == 1
    cluster.gate.open()
    for worker in cluster.workers:
        worker.start()
    assert done(cluster.api, assessment)["verified"]


def test_the_other_worker_finishes_the_job_of_one_that_is_killed(cluster, tmp_path):
    assessment, busy = hold(cluster, write_report(tmp_path / "held.pdf"))
    os.kill(busy.process.pid, signal.SIGKILL)
    busy.process.wait()
    eventually(lambda: len(cluster.gate.waiting()) == 2)
    cluster.gate.open()
    assert done(cluster.api, assessment)["verified"]
    eventually(lambda: not list((cluster.api.data / "work").iterdir()))
