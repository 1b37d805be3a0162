"""PostgreSQL, Redis and workers, each a process of our own on loopback."""

import json
import os
import shutil
import signal
import socket
import subprocess
import tempfile
import uuid
from contextlib import contextmanager, suppress
from pathlib import Path

import psycopg
import pytest

from tests.service.server.jobs import rigged
from tests.serving import environment, eventually, free_port


class Process:
    def __init__(self, command, log, **options):
        self.log, self._command, self._options = log, [str(part) for part in command], options

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.kill()

    def start(self):
        with self.log.open("wb") as log:
            self.process = subprocess.Popen(
                self._command, stdout=log, stderr=log, start_new_session=True, **self._options
            )
        return self

    def until(self, probe):
        eventually(lambda: self.process.poll() is not None or probe())
        assert self.process.poll() is None, self.log.read_text()

    def kill(self):
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()


class Listener(Process):
    def __init__(self, command, log, **options):
        self.port = free_port()
        super().__init__([*command, self.port], log, **options)

    def start(self):
        super().start().until(self._listens)
        return self

    def _listens(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0


class Worker(Process):
    def __init__(self, log, settings):
        super().__init__([*rigged.COMMAND, "worker"], log, env=environment(**settings))

    def events(self, event):
        lines = self.log.read_text().split("\n")[:-1]
        entries = (json.loads(line) for line in lines if line.startswith("{"))
        return [entry for entry in entries if entry["event"] == event]

    def ready(self):
        self.until(lambda: self.events("worker-ready"))


def redis(folder):
    if not shutil.which("redis-server"):
        pytest.skip("install redis-server to test the cluster")
    command = ["redis-server", "--bind", "127.0.0.1", "--save", "", "--dir", folder, "--port"]
    return Listener(command, folder / "redis.log")


class Postgres(Listener):
    def start(self):
        super().start().until(lambda: "ready to accept connections" in self.log.read_text())
        return self

    def kill(self):
        """Its children have their own process groups, so it has to end them itself."""
        self.process.send_signal(signal.SIGINT)
        self.process.wait()

    def new_database(self):
        server, name = f"postgresql://tester@127.0.0.1:{self.port}", f"csr_{uuid.uuid4().hex}"
        with psycopg.connect(f"{server}/postgres", autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return f"{server}/{name}"


@contextmanager
def postgres():
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    initdb = shutil.which("initdb") or (debian and debian[-1])
    if not initdb:
        pytest.skip("install postgresql to test the cluster")
    # PostgreSQL refuses to run as root, and no other user can enter pytest's own folders.
    with tempfile.TemporaryDirectory(prefix="csr-redact-postgres-") as folder:
        options = {"cwd": folder, "env": {"LC_ALL": "C"}}
        if os.geteuid() == 0:
            shutil.chown(folder, "nobody")
            options["user"] = "nobody"
        create = [initdb, "data", "--username=tester", "--auth=trust", "-E", "UTF8", "--no-sync"]
        subprocess.run(create, check=True, stdout=subprocess.DEVNULL, **options)
        program = Path(initdb).resolve().with_name("postgres")
        command = [program, "-D", "data", "-F", "-k", "", "-h", "127.0.0.1", "-p"]
        with Postgres(command, Path(folder, "postgres.log"), **options) as server:
            yield server
