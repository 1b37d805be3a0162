"""Times a reviewer's decisions through a real server on the loopback interface.

The server has no workers, so the files are not written again in the background meanwhile.
"""

import json
import os
import secrets
import socket
import subprocess
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

import psutil
from sqlalchemy import delete

from benchmarks.speed_reports import Report
from service.server.store import Store
from service.server.store.schema import AssessmentRow, Status, TaskRow
from service.server.store.vault import EXTRACTION
from service.settings import load_settings

_HOST = "127.0.0.1"
# Each action with the kind of finding that it is taken on.
DECISIONS = {
    "redact a date": ("redact", "date"),
    "keep an age": ("keep", "age"),
    "dismiss an age": ("dismiss", "age"),
    "remove a page": ("remove", "event"),
    "dismiss an event everywhere, which changes the plan": ("dismiss", "event"),
}


class Client:
    def __init__(self, port: int, key: str) -> None:
        self._port, self._key = port, key

    def fetch(self, path: str, body: bytes | None = None, content_type: str = "") -> bytes:
        headers = {"Authorization": f"Bearer {self._key}", "Content-Type": content_type}
        connection = HTTPConnection(_HOST, self._port, timeout=600)
        try:
            connection.request("GET" if body is None else "POST", path, body, headers)
            response = connection.getresponse()
            answer = response.read()
        finally:
            connection.close()
        if response.status >= 400:
            raise SystemExit(f"{path} answered {response.status}: {answer.decode()}")
        return answer

    def json(self, path: str, body: object = None) -> Any:
        sent = None if body is None else json.dumps(body).encode()
        return json.loads(self.fetch(path, sent, "application/json"))


def time_decisions(
    command: Sequence[str], report: Report, extraction: Path, folder: Path
) -> dict[str, float]:
    """Seconds to open the review, and for each decision with its page's findings and picture."""
    with _serving(command, folder) as client:
        base = _ready_for_review(client, report, extraction, folder)
        started = time.perf_counter()
        client.json(f"{base}/overview")
        client.fetch(f"{base}/documents/0/pages/1/redacted.png")
        seconds = {"open": time.perf_counter() - started}
        for step, (name, (action, kind)) in enumerate(DECISIONS.items(), 1):
            finding = client.json(f"{base}/findings?kind={kind}&offset={20 * step}")["items"][0]
            page, revision = finding["page"], client.json(base)["revision"]
            decision = {"action": action, "revision": revision} | (
                {"first": page, "last": page, "reason": "Out of scope"}
                if action == "remove"
                else {"finding": finding["id"], "all_like_it": kind == "event"}
            )
            started = time.perf_counter()
            client.json(f"{base}/decisions", decision)
            client.json(f"{base}/documents/0/pages/{page}")
            client.fetch(f"{base}/documents/0/pages/{page}/redacted.png")
            seconds[name] = time.perf_counter() - started
        return seconds


def _ready_for_review(client: Client, report: Report, extraction: Path, folder: Path) -> str:
    """Uploads the report, and leaves in the store what a worker would leave for the review."""
    boundary, body = secrets.token_hex(16), b""
    for field, path in (("file", report.path), ("population", report.population)):
        disposition = f'Content-Disposition: form-data; name="{field}"; filename="{path.name}"'
        body += f"--{boundary}\r\n{disposition}\r\n\r\n".encode() + path.read_bytes() + b"\r\n"
    body += f"--{boundary}--\r\n".encode()
    view = json.loads(client.fetch("/assess", body, f"multipart/form-data; boundary={boundary}"))
    store = Store(load_settings(folder), first=False)
    with store.transaction() as db:
        db.execute(delete(TaskRow))
        row = db.get_one(AssessmentRow, view["id"])
        row.status = Status.DONE
        names = store.sealed(row, [report.path.name])
        row.files = {"folder": "files/none", "revision": row.revision, "names": names}
    store.confidential(row).put(EXTRACTION, extraction)
    return f"/assessments/{row.id}"


@contextmanager
def _serving(command: Sequence[str], folder: Path) -> Iterator[Client]:
    with socket.create_server((_HOST, 0)) as free:
        port = free.getsockname()[1]
    key = secrets.token_hex(24)
    settings = {"ADMIN_KEY": key, "WORKERS": "0", "WAIT_SECONDS": "0"}
    server = subprocess.Popen(
        [*command, "serve", "--host", _HOST, "--port", str(port), "--data", str(folder)],
        env=os.environ | {f"CSR_REDACT_{name}": value for name, value in settings.items()},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    try:
        while not _listens(port):
            if server.poll() is not None:
                raise SystemExit("csr-redact serve did not start.")
            time.sleep(0.2)
        yield Client(port, key)
    finally:
        with suppress(psutil.Error):
            parent = psutil.Process(server.pid)
            for process in (parent, *parent.children(recursive=True)):
                with suppress(psutil.Error):
                    process.kill()
        server.wait()


def _listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((_HOST, port)) == 0
