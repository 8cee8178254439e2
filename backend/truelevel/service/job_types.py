"""The types of job. Every `JobType` at the top level of a module in `features` is found without being listed."""

import functools
import importlib
import pkgutil
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import timedelta
from typing import TYPE_CHECKING, Any

from sqlalchemy.orm import Session

from truelevel.service import features
from truelevel.service.models import Job, Lane

if TYPE_CHECKING:
    from truelevel.service.task import Task

_JOBS_OF_THE_PAGES = "truelevel.web.jobs"


@dataclass(frozen=True)
class Outcome:
    """What a job made."""

    outputs: Mapping[str, Any] = field(default_factory=dict)
    """Arrays, bytes or JSON values by name. Each is stored, and later loaded, by itself."""
    summary: Mapping[str, Any] = field(default_factory=dict)
    """A little JSON, which comes with the job's state."""


@dataclass(frozen=True)
class JobType:
    """A function that workers run. It may be started again after a crash, so it changes nothing itself."""

    name: str
    function: "Callable[[Task], Outcome]"
    """An `InputError` from it fails the job with that message."""
    lane: Lane = "normal"
    """The other lanes have processes of their own, so that their jobs never wait behind a long run.

    A "quick" job takes a second or so, and has a minute at most. A request waits for an "awaited" one.
    """
    keep: timedelta | None = None
    """Delete the job this long after it ends. One with no project is kept for a day at most."""
    reveals_model: bool = True
    """Its parameters or outputs tell of the model, so a link that forbids download does not open it."""
    warm_up: Callable[[], object] | None = None
    """Called once in each process that may run it, so that the first job is as quick as the next."""
    follows: tuple[str, Callable[[Session, Job], None]] | None = None
    """The name of another type, and what to call when a job of that type is done. It may queue one of this."""


@dataclass(frozen=True)
class Supplement:
    """More outputs for each job of a type, which spare the pages work. If it fails, the job is done without them."""

    kind: JobType
    function: "Callable[[Task, Outcome], Mapping[str, Any]]"


@functools.cache
def all_job_types() -> dict[str, JobType]:
    """Every type of job, by the name that `jobs.kind` stores."""
    job_types: dict[str, JobType] = {}
    for value in _declared():
        if isinstance(value, JobType) and job_types.setdefault(value.name, value) is not value:
            raise RuntimeError(f"two types of job are named {value.name}")
    return job_types


@functools.cache
def supplements_of(kind: str) -> list[Supplement]:
    """They are found as the types are."""
    return [value for value in _declared() if isinstance(value, Supplement) and value.kind.name == kind]


def _declared() -> Iterator[object]:
    modules = [f"{features.__name__}.{found.name}" for found in pkgutil.iter_modules(features.__path__)]
    for module in (*modules, _JOBS_OF_THE_PAGES):
        yield from vars(importlib.import_module(module)).values()
