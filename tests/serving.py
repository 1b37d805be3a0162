"""A real `csr-redact serve` on loopback, and clients for it."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress

import httpx2

ADMIN_KEY = "an-admin-key-for-the-tests-only-0123456789"
PASSWORD = "correct horse battery"
COMMAND = [sys.executable, "-c", "import sys; from service.cli import main; sys.exit(main())"]
_PATIENCE_SECONDS = 240  # only so that a broken run ends


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def eventually(probe):
    """The probe's first true answer."""
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while time.monotonic() < deadline:
        with suppress(httpx2.TransportError):
            if answer := probe():
                return answer
        time.sleep(0.05)
    raise AssertionError("it never happened")


def environment(**settings):
    own = {key: value for key, value in os.environ.items() if not key.startswith("CSR_REDACT_")}
    return own | {f"CSR_REDACT_{name.upper()}": str(value) for name, value in settings.items()}


class Server:
    def __init__(self, folder, command=COMMAND, **settings):
        self.data, self.log, self.port = folder / "data", folder / "server.log", free_port()
        self.url, self._command = f"http://127.0.0.1:{self.port}", command
        defaults = {"admin_key": ADMIN_KEY, "workers": 1, "wait_seconds": _PATIENCE_SECONDS}
        self.settings = defaults | {"data": self.data} | settings
        self.admin = self.client(ADMIN_KEY)
        folder.mkdir(parents=True, exist_ok=True)

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.stop()

    def start(self):
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(
                [*self._command, "serve", "--port", str(self.port)],
                env=environment(**self.settings),
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        eventually(lambda: self.process.poll() is not None or self.admin.get("/health").is_success)
        assert self.process.poll() is None, self.log.read_text()
        return self

    def stop(self):
        self.process.terminate()
        try:
            self.process.wait(60)
        finally:
            self.kill()

    def kill(self):
        """The server and all its children, as a power cut would."""
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()

    def client(self, key=None):
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        return httpx2.Client(
            base_url=self.url, headers=headers, timeout=_PATIENCE_SECONDS + 10, trust_env=False
        )

    def user(self, name, role, team="default"):
        new = {"name": name, "role": role, "team": team, "password": PASSWORD}
        self.admin.post("/users", json=new).raise_for_status()
        return self.client(self.admin.post(f"/users/{name}/keys").json()["key"])


def upload(client, *reports, population=None, wait=True, headers=None, **form):
    files = [("file", (path.name, path.read_bytes())) for path in reports]
    if population:
        files.append(("population", (population.name, population.read_bytes())))
    prefer = {} if wait else {"Prefer": "respond-async"}
    return client.post("/assess", files=files, data=form, headers=prefer | (headers or {}))


def finished(client, assessment):
    def probe():
        view = client.get(f"/assessments/{assessment}").json()
        return view if view["status"] not in ("queued", "running") else None

    return eventually(probe)


def decide(client, assessment, action, **fields):
    path = f"/assessments/{assessment}"
    decision = {"revision": client.get(path).json()["revision"], "action": action, **fields}
    return client.post(f"{path}/decisions", json=decision)


def approve(client, assessment, **fields):
    """Clears the flags first, as a reviewer who has looked at them would."""
    path = f"/assessments/{assessment}"
    flags = client.get(f"{path}/overview").json()["flags"]
    for concern, document in {(flag["concern"], flag["document_number"]) for flag in flags}:
        decide(client, assessment, "clear", concern=concern, document=document).raise_for_status()
    revision = client.get(path).json()["revision"]
    return client.post(f"{path}/approve", json={"revision": revision, **fields})
