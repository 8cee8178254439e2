"""A run's verdict, and what its first page shows, as the worker left them beside its results.

Only the very code that made them reads them, so that no verdict outlives a correction.
"""

import functools
import hashlib
import json
from pathlib import Path
from typing import Any

from sqlalchemy.orm import Session

import truelevel
from truelevel.results.stored import Arrays, as_array
from truelevel.service import runs
from truelevel.service.cache import SizedCache
from truelevel.service.models import Job
from truelevel.service.outputs import one_array

_summaries: SizedCache[dict[str, Any]] = SizedCache(64 * 2**20)


@functools.cache
def output_name() -> str:
    """It holds a digest of the source. Call it as a process starts, before an upgrade can replace the files."""
    digest = hashlib.sha256()
    for source in sorted(Path(truelevel.__file__).parent.rglob("*.py")):
        digest.update(source.read_bytes())
    return f"ready-summary/{digest.hexdigest()[:16]}"


def as_outputs(summary: dict[str, Any]) -> Arrays:
    """Return it as an output of a run, which are all arrays."""
    return {output_name(): as_array(summary)}


def of_run(session: Session, run: Job) -> dict[str, Any]:
    """It is empty if other code made the run, or if the project has been saved since."""
    if run.state != "done" or runs.revision_of(run).number != runs.project_of(run).revision_number:
        return {}

    def load() -> tuple[dict[str, Any], int]:
        stored = one_array(session, run.id, output_name())
        return ({}, 500) if stored is None else (json.loads(stored.tobytes()), 5 * len(stored))

    return _summaries.get((run.id, output_name()), load)
