"""csr-redact worker"""

import signal
from argparse import Namespace

from service.jobs.broker import serve_broker
from service.jobs.worker import Worker
from service.logs import configure_logging
from service.settings import load_settings
from service.store.store import Store


def run(arguments: Namespace) -> int:
    configure_logging()
    store = Store(load_settings(arguments.data))
    if store.settings.broker_url:
        serve_broker(store)
        return 0
    worker = Worker(store)
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: worker.stopping.set())
    worker.serve()
    return 0
