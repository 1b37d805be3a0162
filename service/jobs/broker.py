"""Celery on Redis. A message holds a task's ID and nothing else.

The database stays the record of what is to be done, so a broker that restarts loses nothing:
tasks that nobody has taken are announced again.
"""

import logging
from datetime import timedelta
from typing import Any

from sqlalchemy import or_, select, update

from service.errors import BadInputError
from service.logs import log
from service.settings import Settings, needs_cluster_extra
from service.store.schema import TaskRow, now
from service.store.store import Store

TASK = "csr_redact.run"


def celery_app(settings: Settings) -> Any:
    try:
        from celery import Celery
    except ImportError:
        raise needs_cluster_extra("A broker") from None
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
        task_default_queue="csr-redact",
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


def announce(store: Store, app: Any) -> None:
    again = now() - timedelta(seconds=store.settings.lease_seconds)
    untaken = select(TaskRow.id).where(
        TaskRow.free_at <= now(), or_(TaskRow.announced.is_(None), TaskRow.announced < again)
    )
    # Every node announces, and two that waited for each other's rows would deadlock.
    due = update(TaskRow).where(TaskRow.id.in_(untaken.with_for_update(skip_locked=True)))
    with store.transaction() as db:
        tasks = db.execute(
            due.values(announced=now()).returning(TaskRow.created, TaskRow.part, TaskRow.id)
        ).all()
    try:
        for *_, task in sorted(map(tuple, tasks)):
            app.send_task(TASK, [task])
    except Exception as error:  # kombu passes on whatever the transport raises
        log("broker-unavailable", logging.WARNING, error=type(error).__name__)


def serve_broker(store: Store) -> None:
    app = celery_app(store.settings)
    from celery import signals

    from service.jobs.worker import Worker

    worker = Worker(store)

    def run(task_id: str) -> None:
        if worker.take(task_id):
            announce(store, app)

    app.task(name=TASK)(run)
    signals.worker_shutting_down.connect(lambda **_: worker.stopping.set(), weak=False)
    signals.setup_logging.connect(lambda **_: None, weak=False)
    # One task at a time, in this process: the task forks its own children for the cores.
    options = ["--pool=solo", "--without-gossip", "--without-mingle", "--without-heartbeat"]
    try:
        app.worker_main(["--quiet", "worker", f"--hostname={worker.name}", *options])
    finally:
        worker.sign_off()
