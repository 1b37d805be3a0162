"""Times a reviewer's decisions through a real server on the loopback interface."""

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

from benchmarks.speed_reports import Report

_HOST = "127.0.0.1"
# Each action with the kind of finding it is taken on. To dismiss an age changes the plan.
DECISIONS = (("redact", "date"), ("keep", "age"), ("dismiss", "age"))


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


def time_decisions(command: Sequence[str], report: Report, folder: Path) -> dict[str, float]:
    """Seconds to open the review, and for each decision with its page's findings and picture."""
    with _serving(command, folder) as client:
        base = _assess(client, report)
        started = time.perf_counter()
        client.json(f"{base}/overview")
        client.fetch(f"{base}/documents/0/pages/1/redacted.png")
        seconds = {"open": time.perf_counter() - started}
        for revision, (action, kind) in enumerate(DECISIONS, client.json(base)["revision"]):
            listed = client.json(f"{base}/findings?kind={kind}&offset={100 * (revision + 1)}")
            finding = listed["items"][0]
            page = f"{base}/documents/0/pages/{finding['page']}"
            started = time.perf_counter()
            decision = {"action": action, "finding": finding["id"], "revision": revision}
            client.json(f"{base}/decisions", decision)
            client.json(page)
            client.fetch(f"{page}/redacted.png")
            seconds[f"{action} {kind}"] = time.perf_counter() - started
        return seconds


def _assess(client: Client, report: Report) -> str:
    boundary, body = secrets.token_hex(16), b""
    for field, path in (("file", report.path), ("population", report.population)):
        disposition = f'Content-Disposition: form-data; name="{field}"; filename="{path.name}"'
        body += f"--{boundary}\r\n{disposition}\r\n\r\n".encode() + path.read_bytes() + b"\r\n"
    body += f"--{boundary}--\r\n".encode()
    view = json.loads(client.fetch("/assess", body, f"multipart/form-data; boundary={boundary}"))
    base = f"/assessments/{view['id']}"
    while not view["verified"]:
        if view["error"]:
            raise SystemExit(f"The assessment failed: {view['error']}")
        time.sleep(1)
        view = client.json(base)
    return base


@contextmanager
def _serving(command: Sequence[str], folder: Path) -> Iterator[Client]:
    with socket.create_server((_HOST, 0)) as free:
        port = free.getsockname()[1]
    key = secrets.token_hex(24)
    # The user's own settings could point the server at a real database.
    environment = {k: v for k, v in os.environ.items() if not k.startswith("CSR_REDACT_")}
    server = subprocess.Popen(
        [*command, "serve", "--host", _HOST, "--port", str(port), "--data", str(folder)],
        env=environment | {"CSR_REDACT_ADMIN_KEY": key},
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
        # A graceful stop would wait for the files that the decisions are having rewritten.
        with suppress(psutil.Error):
            parent = psutil.Process(server.pid)
            for process in (parent, *parent.children(recursive=True)):
                with suppress(psutil.Error):
                    process.kill()
        server.wait()


def _listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((_HOST, port)) == 0
