"""Completes an answer with what its report shows, and writes the folder."""

from functools import partial

from ..domain.documents import Document
from ..domain.errors import RequestRefused
from ..domain.scenario import Scenario
from ..remote.connection import Connection
from ..storage.files import write_whole
from ..storage.folder import Folder
from ..storage.result import Answer, Result
from .advice import advise


def publish(
    connection: Connection,
    folder: Folder,
    command: str,
    scenario: Scenario,
    settings: Document,
    answer: Answer,
) -> Result:
    from ..report.page import report_page
    from ..report.tables import result_workbook

    # Both engines give the same figures, so the extras come from the fast one.
    shown = answer.document.get("simulation", answer.document)
    simulate = partial(connection.simulate, scenario, answer.design, engine="compiled", **shown["run"])
    try:
        simulation = simulate(trace=True)
    except RequestRefused as refusal:
        if not any(field.startswith("trace") for field, _ in refusal.errors):
            raise
        simulation = simulate()  # no trace of so erratic a line fits, so its report has no replay
    extras: Document = {"simulation": simulation.document}
    own_run = scenario.with_sections(run={"seed": shown["run"]["seed"]})
    extras["advice"] = [item.to_dict() for item in advise(connection, own_run, answer.design, "compiled")]
    result = Result.of(command, scenario, settings, answer, extras)

    # result.json marks the folder as finished, so it comes last; until then a checkpoint can rebuild it all.
    write_whole(folder.path / "report.html", report_page(result))
    write_whole(folder.path / "tables.xlsx", result_workbook(result))
    result.write(folder.path)
    if not answer.document.get("interrupted"):
        folder.checkpoint.unlink(missing_ok=True)
    return result
