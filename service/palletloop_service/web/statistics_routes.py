"""Serves /diagnose, /compare and /compare/published."""

from flask_smorest import Blueprint

from .. import MODEL_VERSION
from ..analysis import comparison, diagnosis
from ..analysis.estimates import Document
from .operation import Job, operation
from .schemas import statistics as schemas
from .schemas.scenario import to_costs

blueprint = Blueprint("statistics", __name__, description="How long to run, and which design is better")


@operation(blueprint, "/diagnose", schemas.DiagnoseRequest, schemas.Diagnosis, schemas.DIAGNOSE_EXAMPLE)
def diagnose(data: Document) -> Document:
    """Find how long to run

    Grows the batch until batch means are independent, then recommends a warm-up, a length and replications.
    """
    job = Job(data)
    job.require_feasible()
    plan = diagnosis.Plan(data["batches"], data.get("batch_length"), data["grow"], data["precision"])
    found = diagnosis.diagnose(job.engine, job.line, job.design, job.run, plan, job.limits)
    return job.answer(found, judges_run=False)


@operation(blueprint, "/compare", schemas.CompareRequest, schemas.Comparison, schemas.COMPARE_EXAMPLE)
def compare(data: Document) -> Document:
    """Compare designs

    Gives each design's difference from the first in rate and cost, paired on common random numbers.
    """
    job = Job(data)
    job.require_feasible()
    costs = to_costs(data["costs"]) if "costs" in data else None
    results = comparison.compare(job.lines, job.designs, job.rates(), costs)
    notes = [note for result in results for note in result.pop("notes", ())]
    return job.answer({"results": results, "notes": notes})


@operation(
    blueprint,
    "/compare/published",
    schemas.ComparePublishedRequest,
    schemas.PublishedComparison,
    schemas.PUBLISHED_EXAMPLE,
)
def compare_published(data: Document) -> Document:
    """Compare with a published rate

    An F test of the two variances picks the pooled or the Welch interval for the difference of the means.
    """
    ours, theirs = comparison.Summary(**data["sample"]), comparison.Summary(**data["published"])
    return comparison.compare_summaries(ours, theirs) | data | {"model_version": MODEL_VERSION}
