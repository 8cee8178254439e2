"""Staged analysis: each load acts on the part that stands when it arrives, with 28-day moduli."""

from truelevel.methods.events import find_events
from truelevel.methods.history import Recorder
from truelevel.methods.job import Job, Progress
from truelevel.methods.one_step import FINISHED, NO_DAY
from truelevel.methods.reading import Reader
from truelevel.methods.state import State
from truelevel.results.stored import Arrays


def staged(job: Job, progress: Progress) -> Arrays:
    """On each day members join or leave, then loads act, then results are read."""
    events = find_events(job)
    state, reader = State(job), Reader(job)
    recorder = Recorder(job, reader, events)
    for n, day in enumerate(events):
        progress(n / len(events))
        state.stand(day, f"on {job.model.programme.describe(day)}", job.elastic_moduli)
        reader.start_joints(state, day)
        recorder.before_loads(state)
        state.load(job.pattern_sizes(day))
        recorder.after_loads(state, day)
    reader.keep(state, FINISHED)
    job.warnings += state.stability.warnings
    return reader.arrays(NO_DAY) | recorder.arrays()
