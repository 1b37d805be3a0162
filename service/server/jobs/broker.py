"""Celery on Redis. A message holds nothing: it wakes a worker, which asks the database for work.

So a broker that restarts loses nothing, and its list is never longer than the work that waits.
"""

import logging
from typing import Any

from celery import Celery, signals
from kombu.exceptions import ChannelError

from service.errors import BadInputError
from service.runtime.logs import log
from service.server.jobs.worker import Worker
from service.server.store import Store, queue
from service.settings import Settings

_TASK, _QUEUE = "csr_redact.run", "csr-redact"


class Broker:
    def __init__(self, store: Store) -> None:
        self._store, self._app = store, _celery_app(store.settings)
        self._is_away = False

    def wake_workers(self) -> None:
        """One message for each waiting task, counting those that nobody has taken yet."""
        if not (waiting := queue.waiting(self._store)):
            return
        try:
            for _ in range(waiting - self._messages()):
                self._app.send_task(_TASK)
            self._is_away = False
        except Exception as error:  # kombu passes on whatever the transport raises
            if not self._is_away:
                log("broker-unavailable", logging.WARNING, error=type(error).__name__)
            self._is_away = True

    def serve(self, worker: Worker) -> None:
        def run(*_: object) -> None:  # a message of release 1 has an argument
            while not worker.stopping.is_set() and worker.take():
                pass

        self._app.task(name=_TASK)(run)
        signals.worker_shutting_down.connect(lambda **_: worker.stopping.set(), weak=False)
        signals.setup_logging.connect(lambda **_: None, weak=False)
        # One task at a time, in this process: the task starts its own children for the cores.
        options = ["--pool=solo", "--concurrency=1", f"--hostname={worker.name}"]
        options += ["--without-gossip", "--without-mingle", "--without-heartbeat"]
        try:
            self._app.worker_main(["--quiet", "worker", *options])
        finally:
            worker.sign_off()

    def _messages(self) -> int:
        with self._app.pool.acquire(block=True) as connection:
            try:
                return int(connection.default_channel.queue_declare(_QUEUE, True).message_count)
            except ChannelError:  # Redis has no empty lists
                return 0


def _celery_app(settings: Settings) -> Any:
    assert settings.broker_url is not None
    url = settings.broker_url.get_secret_value()
    if not url.startswith(("redis://", "rediss://")):  # Celery would take it for an AMQP host
        cause = "CSR_REDACT_BROKER_URL is no Redis URL."
        raise BadInputError("bad-setting", cause, "Write it as redis://:PASSWORD@HOST/0.")
    app = Celery("csr-redact", broker=url)
    app.conf.update(
        task_acks_late=True,
        task_reject_on_worker_lost=True,
        task_ignore_result=True,
        task_publish_retry=False,
        task_default_queue=_QUEUE,
        worker_prefetch_multiplier=1,
        worker_hijack_root_logger=False,
        worker_redirect_stdouts=False,
        worker_enable_remote_control=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_transport_options={
            "socket_connect_timeout": 3,
            "socket_timeout": 10,
            "max_retries": 0,
        },
    )
    return app
