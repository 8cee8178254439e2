"""Work that needs the pages' charts and templates. A worker imports those only once it has such work."""

from datetime import timedelta

from truelevel.results import Analysis
from truelevel.results.stored import Arrays
from truelevel.service import ready_summary, runs
from truelevel.service.access import Rights
from truelevel.service.features.run import RUN
from truelevel.service.job_types import JobType, Outcome, Supplement
from truelevel.service.models import Job
from truelevel.service.predictions import Prediction
from truelevel.service.task import Task


def _results_file(task: Task) -> Outcome:
    from truelevel.web.offline import offline_page

    with task.reading() as (session, job):
        run = session.get_one(Job, job.run_id)
        prediction = Prediction(session, run, calibrated=task.parameters["calibrated"])
        context = {
            "project": runs.project_of(run),
            "run": run,
            "prediction": prediction,
            "rights": Rights("viewer" if task.parameters["may_download"] else None),
            "revision_number": runs.revision_of(run).number,
            "is_outdated": runs.is_outdated(run),
        }
        text = offline_page(prediction.analysis, prediction.building, task.parameters["units"], context)
    return Outcome({"file": text.encode()})


def _ready_summary(task: Task, outcome: Outcome) -> Arrays:
    from truelevel.web.summary import drawn_summary

    task.progress(1, "checking the limits")
    return ready_summary.as_outputs(drawn_summary(task.building, Analysis(outcome.outputs)))


RESULTS_FILE = JobType("results-file", _results_file, lane="awaited", keep=timedelta(hours=1))
READY_SUMMARY = Supplement(RUN, _ready_summary)
