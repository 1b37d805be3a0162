import re
import socket

import pymupdf
import pytest

from tests.reports import NARRATIVE, page_texts, write_report
from tests.serving import ADMIN_KEY, PASSWORD, Server, finished, upload


def test_a_report_goes_in_and_its_files_come_out(writer, report, tmp_path):
    view = upload(writer, report, study_size=200).raise_for_status().json()
    assert (view["status"], view["verified"], view["summary"]["subjects"]) == ("done", True, 1)
    assert view["summary"]["after"]["max"] <= 0.09
    redacted = writer.get(view["documents"][0]["redacted"])
    assert "5120-0031" not in redacted.headers["Content-Disposition"]
    (tmp_path / "out.pdf").write_bytes(redacted.content)
    [text] = page_texts(tmp_path / "out.pdf")
    assert "first dose" in text
    assert not re.search("5120-0031|Verhaegen|May 2020", text)
    assert writer.get(view["documents"][0]["marked_up"]).content.startswith(b"%PDF")
    assert writer.get(view["files"]["risk-summary.json"]).json() == view["summary"]


def test_a_text_file_can_be_followed_without_waiting(writer, tmp_path):
    (path := tmp_path / "case.txt").write_text(NARRATIVE, "utf-16")
    reply = upload(writer, path, wait=False)
    assert (reply.status_code, reply.headers["Location"][:13]) == (202, "/assessments/")
    view = finished(writer, reply.json()["id"])
    assert "Verhaegen" not in writer.get(view["documents"][0]["redacted"]).raise_for_status().text
    page = writer.get(f"/assessments/{view['id']}/documents/0/pages/1").json()
    assert ("Verhaegen" in page["text"], "Verhaegen" in page["redacted_text"]) == (True, False)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda _: b"", "empty"),
        (lambda _: b"PK words", "not a PDF"),
        (lambda b: b[:700], "cut|trunc"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(writer, report, tmp_path, spoil, cause):
    (path := tmp_path / "bad.pdf").write_bytes(spoil(report.read_bytes()))
    reply = upload(writer, path)
    assert (reply.status_code, reply.headers["Content-Type"]) == (422, "application/problem+json")
    assert re.search(cause, reply.json()["cause"])


def test_a_locked_file_needs_its_password(writer, report, tmp_path):
    with pymupdf.open(report) as document:
        document.save(
            locked := tmp_path / "locked.pdf", encryption=pymupdf.PDF_ENCRYPT_AES_256, user_pw="pw"
        )
    refused = upload(writer, locked)
    assert (refused.status_code, "password" in refused.json()["cause"]) == (422, True)
    assessment = upload(writer, locked, password="pw").json()["id"]
    picture = writer.get(f"/assessments/{assessment}/documents/0/pages/1/redacted.png")
    assert picture.content.startswith(b"\x89PNG")


def test_a_policy_is_a_name_or_a_file_and_never_a_path(writer, report):
    assert upload(writer, report, policy="phuse").json()["summary"]["policy"] == "phuse"
    assert upload(writer, report, policy="service/policy/ema.toml").status_code == 422
    own = b'extends = "ema"\nname = "ours"'
    files = {"file": ("r.pdf", report.read_bytes()), "policy": ("ours.toml", own)}
    assert writer.post("/assess", files=files).json()["summary"]["policy"] == "ours"


def test_an_idempotency_key_gives_the_first_answer_again(writer, report):
    key = {"Idempotency-Key": "package-1"}
    first, second = (upload(writer, report, headers=key).json()["id"] for _ in range(2))
    assert first == second
    assert upload(writer, report, headers=key, study_size=9).json()["code"].endswith("reused")


def test_risk_of_a_plain_table(writer):
    table = b"SEX,AGE\n" + b"F,30\n" * 4 + b"M,40\n" * 2
    reply = writer.post("/risk", files={"table": ("t.csv", table)}, data={"quasi": "SEX,AGE"})
    assert reply.json()["max"] == 0.5


def test_nothing_readable_is_left_on_disk_or_in_the_log(server, writer, assessment):
    writer.get(f"/assessments/{assessment}/subject", params={"key": "5120-0031"}).raise_for_status()
    stored = [p for p in [server.log, *server.data.rglob("*")] if p.is_file()]
    kept = [path for path in stored if "work" not in path.parts]
    assert len(kept) > 8
    for secret in ("%PDF", "Verhaegen", "5120-0031", ADMIN_KEY, PASSWORD):
        assert [path.name for path in kept if secret.encode() in path.read_bytes()] == []


def test_the_api_docs_need_no_internet(server):
    page = server.client().get("/docs").text
    addresses = re.findall(r'(?:src|href)="([^"]+)"', page)
    assert len(addresses) >= 2
    assert all(address.startswith("/") for address in addresses)
    assert all(server.client().get(address).is_success for address in addresses)


@pytest.fixture(scope="module")
def idle(tmp_path_factory):
    """Without a worker, whatever it accepts stays in the queue."""
    folder = tmp_path_factory.mktemp("idle")
    with Server(folder, workers=0, queue_limit=2, max_upload_bytes=50_000) as running:
        yield running


def test_a_full_queue_then_paging_cancel_and_delete(idle, report):
    client = idle.admin
    first, second = (upload(client, report, wait=False).json()["id"] for _ in range(2))
    full = upload(client, report, wait=False)
    assert (full.status_code, full.headers["Retry-After"]) == (429, "30")
    page = client.get("/assessments?limit=1").json()
    following = client.get(page["next"]).json()
    assert [p["items"][0]["id"] for p in (page, following)] == [second, first]
    assert following["next"] is None
    assert client.post(f"/assessments/{first}/cancel").json()["error"]["code"] == "cancelled"
    assert client.delete(f"/assessments/{second}").status_code == 204
    assert client.get(f"/assessments/{second}").status_code == 404
    assert not list(idle.data.rglob(second))


@pytest.mark.parametrize(("key", "status"), [(ADMIN_KEY, b"413"), ("wrong", b"401")])
def test_an_upload_is_refused_before_its_body_is_sent(idle, key, status):
    head = (
        f"POST /assess HTTP/1.1\r\nHost: here\r\nAuthorization: Bearer {key}\r\n"
        "Content-Type: multipart/form-data; boundary=b\r\nContent-Length: 9000000\r\n\r\n"
    )
    with socket.create_connection(("127.0.0.1", idle.port), timeout=60) as connection:
        connection.sendall(head.encode())
        assert connection.recv(12).split()[1] == status


def test_an_upload_of_unstated_length_is_limited_too(idle):
    head = b'--b\r\nContent-Disposition: form-data; name="file"; filename="a.pdf"\r\n\r\n'
    kind = {"Content-Type": "multipart/form-data; boundary=b"}
    reply = idle.admin.post("/assess", content=iter([head, b"x" * 60_000]), headers=kind)
    assert reply.status_code == 413


def test_no_file_name_is_stored_in_clear(server, writer, tmp_path):
    good = write_report(tmp_path / "narrative-Lindqvist: 2?.pdf")
    with pymupdf.open(good) as document:
        locked = tmp_path / "locked-Lindqvist.pdf"
        document.save(locked, encryption=pymupdf.PDF_ENCRYPT_AES_256, user_pw="secret")
    assert "locked-Lindqvist.pdf" in upload(writer, locked).json()["cause"]
    view = upload(writer, good).json()
    assert (
        "Lindqvist" in writer.get(view["documents"][0]["redacted"]).headers["Content-Disposition"]
    )
    kept = [server.log, *server.data.glob("*.sqlite*")]
    assert not any(b"Lindqvist" in path.read_bytes() for path in kept)


def test_studies_columns_and_codes_are_given_with_the_upload(writer, tmp_path):
    reports = [write_report(tmp_path / f"{name}.pdf") for name in "ab"]
    rows = (
        f"{study},5120-{31 + n:04},{1 + n % 2}" for study in ("KV-7", "KV-8") for n in range(30)
    )
    (table := tmp_path / "dm.csv").write_text("\n".join(["STUDYID,SUBJID,Kjonn", *rows]))
    form = {"study": "a.pdf=KV-7\nb.pdf=KV-8", "column": "Kjonn=SEX", "code": "Kjonn:1=F,2=M"}
    view = upload(writer, *reports, population=table, **form).raise_for_status().json()
    studies = [(own["name"], own["after"]["max"]) for own in view["summary"]["studies"]]
    assert studies == [("KV-7", 1 / 15), ("KV-8", 1 / 15)]
    subjects = writer.get(f"/assessments/{view['id']}/subjects").json()["items"]
    assert [own["id"] for own in subjects] == ["KV-7: 5120-0031", "KV-8: 5120-0031"]
    pooled = upload(writer, *reports, population=table, pool="true", **form).json()
    assert pooled["summary"]["after"]["max"] == 1 / 30
    assert upload(writer, *reports, study="KV-7").json()["code"] == "bad-option"
