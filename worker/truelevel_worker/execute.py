"""Claim one job, run it, and record how it ended."""

import json
import logging
import time
from collections.abc import Callable, Iterable, Iterator
from ctypes import c_bool
from functools import partial
from itertools import chain
from typing import Any, TypeVar

from sqlalchemy.orm import Session

from truelevel.errors import InputError
from truelevel.service import queue, ready_summary
from truelevel.service.database import Database
from truelevel.service.job_types import Outcome, all_job_types, supplements_of
from truelevel.service.models import Job, Lane
from truelevel.service.outages import OUTAGES, StorageError
from truelevel.service.outputs import encode
from truelevel.service.settings import Settings
from truelevel.service.task import Task

_REPORT_EVERY_S = {"normal": 0.25, "quick": 0.05, "awaited": 0.25}
_BATCH_BYTES = 8 * 2**20
"""Results go in over several transactions, since SQLite has one writer at a time."""

Result = TypeVar("Result")
_log = logging.getLogger(__name__)


class _NoLongerOurs(BaseException):
    """The job was cancelled or given to another worker. No Exception, so that its function cannot swallow it."""


class Executor:
    """Runs one lane's jobs, one at a time, under one worker's name."""

    def __init__(
        self, settings: Settings, lane: Lane, name: str, database: Database, is_busy: c_bool | None = None
    ) -> None:
        """`is_busy` is shared with the supervisor, which then needs no database to know that a job is running."""
        self._is_busy = c_bool() if is_busy is None else is_busy
        self._database = database
        self._lease_s = settings.lease_s
        self._lane = lane
        self._name = name
        self._next_report = 0.0
        ready_summary.output_name()  # Now, while the files on disk are those that were loaded.

    def has_work(self) -> bool:
        """Whether a job is waiting."""
        return self.insist(lambda session: queue.waiting(session, self._lane)) > 0

    def run_next(self) -> None:
        """Run the job whose turn it is, if there is one."""
        if (job := self.insist(self._claim)) is None:
            return
        started = time.monotonic()
        facts = {"job": job.id, "kind": job.kind, "attempt": job.attempt}
        _log.info("job started", extra={"facts": facts})
        self._is_busy.value = True
        outcome = self._run(job)
        if outcome == "done":
            self._queue_followers(job)
        self._is_busy.value = False
        self.insist(lambda session: queue.release(session, self._name, crashed=outcome == "interrupted"))
        _log.info(f"job {outcome}", extra={"facts": facts | {"seconds": round(time.monotonic() - started, 3)}})

    def _claim(self, session: Session) -> Job | None:
        # A claim may have been committed although its answer was lost.
        queue.release(session, self._name, crashed=False)
        return queue.claim(session, lane=self._lane, worker=self._name, lease_s=self._lease_s)

    def _run(self, job: Job) -> str:
        self._next_report = time.monotonic() + _REPORT_EVERY_S[self._lane]
        try:
            if job.kind not in all_job_types():
                raise InputError(f"this worker cannot run a job of the kind '{job.kind}'; upgrade the workers")
            task = Task(self._database, job, partial(self._report, job))
            outcome = all_job_types()[job.kind].function(task)
            summary = json.loads(json.dumps(dict(outcome.summary), allow_nan=False))
            outputs = chain(outcome.outputs.items(), _supplements(job, task, outcome))
            for number, rows in enumerate(_batches(outputs)):
                if not self._save(partial(queue.store, job=job, rows=rows, first=number == 0)):
                    raise _NoLongerOurs
            return "done" if self._save(partial(queue.finish, job=job, summary=summary)) else "dropped"
        except _NoLongerOurs:
            return "dropped"
        except OUTAGES:
            return "interrupted"  # It could not read its input, and goes back to the queue.
        except InputError as error:
            failure = partial(queue.fail, job=job, reason=str(error), problems=error.problems)
        except StorageError as error:
            _log.error("The database cannot be used", extra={"facts": {"job": job.id, "error": str(error)}})
            failure = partial(queue.fail, job=job, reason=str(error))
        except MemoryError:
            failure = partial(queue.fail, job=job, reason="The machine ran out of memory.")
        except Exception as error:
            _log.exception("job hit a fault", extra={"facts": {"job": job.id}})
            reason = f"Truelevel hit a fault of its own ({type(error).__name__}). The log has it under job {job.id}."
            failure = partial(queue.fail, job=job, reason=reason)
        self.insist(failure)
        return "failed"

    def _queue_followers(self, job: Job) -> None:
        """The job stays done whatever happens here: a user can start what follows it, and is then told why not."""
        for name, follow in (kind.follows for kind in all_job_types().values() if kind.follows):
            if name == job.kind:
                try:
                    with self._database.transaction() as session:
                        follow(session, session.get_one(Job, job.id))
                except Exception as error:
                    _log.warning("Nothing follows a job", extra={"facts": {"job": job.id, "error": str(error)[:300]}})

    def _report(self, job: Job, fraction: float, activity: str = "") -> None:
        if time.monotonic() < self._next_report:
            return
        try:
            with self._database.transaction() as session:
                if not queue.report(session, job, min(1.0, max(0.0, float(fraction))), activity[:200]):
                    raise _NoLongerOurs
            self._next_report = time.monotonic() + _REPORT_EVERY_S[self._lane]
        except (*OUTAGES, StorageError):
            self._next_report = time.monotonic() + 2  # The analysis needs no database, so it goes on.

    def insist(self, action: Callable[[Session], Result]) -> Result:
        """Do a small transaction without which the worker cannot go on, waiting even for room on the disk."""
        return self._retry(action, (*OUTAGES, StorageError))

    def _save(self, action: Callable[[Session], Result]) -> Result:
        """Write results, waiting only for a database that is away."""
        return self._retry(action, OUTAGES)

    def _retry(self, action: Callable[[Session], Result], errors: tuple[type[Exception], ...]) -> Result:
        pause = 0.1
        while True:
            try:
                with self._database.transaction() as session:
                    return action(session)
            except errors as error:
                if pause == 0.1:
                    _log.warning("Waiting for the database", extra={"facts": {"error": str(error)[:300]}})
                time.sleep(pause)
                pause = min(2 * pause, 2)


def _supplements(job: Job, task: Task, outcome: Outcome) -> Iterator[tuple[str, Any]]:
    for supplement in supplements_of(job.kind):
        try:
            yield from supplement.function(task, outcome).items()
        except Exception:
            _log.exception("job's supplement hit a fault", extra={"facts": {"job": job.id}})


def _batches(outputs: Iterable[tuple[str, Any]]) -> Iterator[list[tuple[str, str, bytes]]]:
    rows: list[tuple[str, str, bytes]] = []
    size = 0
    for name, value in outputs:
        if size > _BATCH_BYTES:
            yield rows
            rows, size = [], 0
        rows.append((name, *encode(value)))
        size += len(rows[-1][2])
    yield rows
