"""csr-redact serve and csr-redact worker"""

import signal
import socket
import sys
from argparse import Namespace
from contextlib import ExitStack
from typing import TYPE_CHECKING

import uvicorn

from service.errors import BadInputError
from service.runtime.logs import configure_logging
from service.server.app import create_app
from service.server.jobs.worker import Worker
from service.server.store import Store, sole_use
from service.server.store.accounts import FIRST_ADMIN, ensure_admin
from service.settings import load_settings, needs_cluster_extra

if TYPE_CHECKING:
    from service.server.jobs.broker import Broker

_GRACE_SECONDS = 35  # a waiting POST /assess can still be answered


def serve(arguments: Namespace) -> int:
    configure_logging()
    store = Store(load_settings(arguments.data))
    store.blobs.check()
    broker = _broker(store)
    with ExitStack() as held:
        if broker is None:
            held.enter_context(sole_use(store.settings))
        listener = held.enter_context(_listen(arguments.host, arguments.port))
        if key := ensure_admin(store):
            print(
                f"The first key, for the user {FIRST_ADMIN}. It is shown only this once:\n{key}",
                flush=True,
            )
        print(
            f"Serving on http://{arguments.host}:{arguments.port} (API docs at /docs)",
            file=sys.stdout,
            flush=True,
        )
        config = uvicorn.Config(
            create_app(store, broker.wake_workers if broker else None),
            log_config=None,
            access_log=False,
            server_header=False,
            timeout_graceful_shutdown=_GRACE_SECONDS,
        )
        uvicorn.Server(config).run([listener])
    return 0


def work(arguments: Namespace) -> int:
    configure_logging()
    store = Store(load_settings(arguments.data))
    broker, worker = _broker(store), Worker(store)
    if broker:
        broker.serve(worker)
    else:
        for number in (signal.SIGTERM, signal.SIGINT):
            signal.signal(number, lambda *_: worker.stopping.set())
        worker.serve()
    return 0


def _broker(store: Store) -> "Broker | None":
    if store.settings.broker_url is None:
        return None
    try:
        from service.server.jobs.broker import Broker  # noqa: PLC0415 - an optional extra
    except ImportError:
        raise needs_cluster_extra("A broker") from None
    return Broker(store)


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        )
    except OSError as error:
        cause = (
            f"The server cannot listen on {host}:{port}: "
            f"{(error.strerror or '').partition(' (')[0]}."
        )
        raise BadInputError("cannot-listen", cause, "Choose another --host or --port.") from None
