"""csr-redact serve"""

import socket
import sys
from argparse import Namespace
from contextlib import ExitStack

import uvicorn
from filelock import FileLock, Timeout

from service.api.app import create_app
from service.errors import BadInputError
from service.jobs.broker import celery_app
from service.logs import configure_logging
from service.settings import load_settings
from service.store.accounts import FIRST_ADMIN, ensure_admin
from service.store.store import Store

_GRACE_SECONDS = 35  # a waiting POST /assess can still be answered


def run(arguments: Namespace) -> int:
    configure_logging()
    store = Store(load_settings(arguments.data))
    with ExitStack() as held:
        if store.settings.broker_url is not None:
            celery_app(store.settings)  # a bad address is refused here, and not at start-up
        else:
            try:
                held.enter_context(FileLock(store.settings.data / "server.lock", blocking=False))
            except Timeout:
                raise BadInputError(
                    "already-running",
                    "Another server is using this data folder.",
                    "Stop it, or give another folder.",
                ) from None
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
            create_app(store),
            log_config=None,
            access_log=False,
            server_header=False,
            timeout_graceful_shutdown=_GRACE_SECONDS,
        )
        uvicorn.Server(config).run([listener])
    return 0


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
