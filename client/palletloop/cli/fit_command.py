"""fit."""

from pathlib import Path
from typing import Annotated

import typer

from ..domain.errors import ScenarioError
from .options import Json, Service, Text, output, with_help

Texts = list[str] | None


def _log(text: str, metavar: str | None = None, *names: str) -> object:
    return typer.Option(*names, help=text, metavar=metavar, rich_help_panel="Log", show_default=False)


def fit(
    service: Service,
    log: Annotated[Path, typer.Argument(metavar="LOG", help="CSV or a workbook, with one row a stop.")],
    line: Annotated[str, with_help("The scenario or station table that gives the cycle times.", "SCENARIO")],
    made: Annotated[str, with_help("Good products made while the log ran.", "N")],
    hours: Annotated[Text, with_help("Of production, without planned stops. Checks the rate.", "N")] = None,
    buffers: Annotated[Text, with_help("The present design's, if SCENARIO has none.", "N,N,...")] = None,
    pallets: Annotated[Text, with_help("The present design's, if SCENARIO has none.", "N")] = None,
    layout: Annotated[Text, with_help("loop (the default), or open: no pallets.", "KIND")] = None,
    operators: Annotated[Text, with_help("People who clear stops. Default: 1.", "N")] = None,
    sheet: Annotated[Text, _log("The workbook's sheet that holds the log.", "NAME")] = None,
    encoding: Annotated[Text, _log("The log's encoding, where it cannot be told.", "NAME")] = None,
    column: Annotated[
        Texts,
        _log(
            "For station, machine, date, start, end_date, end, duration, reason, category or planned.",
            "ROLE=HEADING",
        ),
    ] = None,
    dates: Annotated[Text, _log("day-first, month-first or year-first.", "ORDER")] = None,
    duration_unit: Annotated[Text, _log("s, min, h, mm:ss or hh:mm.", "UNIT")] = None,
    match: Annotated[Texts, _log("The station that a name in the log means.", "NAME=STATION")] = None,
    skip_unmatched: Annotated[bool, _log("Leave out other names.", None, "--skip-unmatched")] = False,
    planned: Annotated[Texts, _log("A reason or category to leave out as planned.", "REASON")] = None,
    longest_stop: Annotated[Text, _log("Leave out longer ones, such as 8 h.", "TIME")] = None,
    as_json: Json = False,
    out: Annotated[
        Path | None, output("Write the fitted scenario here, and a page beside it.", "FILE")
    ] = None,
    overwrite: Annotated[bool, output("Replace those files.", None, "--overwrite")] = False,
) -> None:
    """Fit the stations' stops to a downtime log.

    --column, --match and --planned may be given several times.
    """
    from ..report import fit_words
    from . import session
    from .terminal import print_json, print_table, remark, say, warn

    with session.connect(service) as client:
        fitted = client.fit(
            log,
            line,
            made=made,
            hours=hours,
            out=out,
            overwrite=overwrite,
            sheet=sheet,
            encoding=encoding,
            columns=_pairs("--column", column, "station=Furnace"),
            dates=dates,
            duration_unit=duration_unit,
            match=_pairs("--match", match, "PRS-1=Press"),
            skip_unmatched=skip_unmatched,
            planned=planned or (),
            longest_stop=longest_stop,
            buffers=buffers,
            pallets=pallets,
            layout=layout,
            operators=operators,
        )
    if as_json:
        print_json(fitted.to_dict())
    else:
        say(fit_words.headline(fitted), "bold")
        print_table(("", ""), fit_words.key_figures(fitted), text_columns=2)
        print_table(*fit_words.station_table(fitted), text_columns=3)
        print_table(*fit_words.row_table(fitted), text_columns=3)
        say()
    warn(fitted.warnings, ())
    remark(
        f"Wrote {out} and {out.with_suffix('.html')}." if out else "--out fitted.yaml writes the scenario."
    )


def _pairs(option: str, texts: Texts, example: str) -> dict[str, str]:
    if wrong := [text for text in texts or () if "=" not in text]:
        raise ScenarioError(f'{option}: "{wrong[0]}" has no "=": write it like {option} "{example}"')
    return {name.strip(): value.strip() for name, _, value in (text.partition("=") for text in texts or ())}


COMMANDS = (fit,)
