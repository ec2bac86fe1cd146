"""The `fit` command."""

import json
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .options import Json, Service, Text, output, with_help

if TYPE_CHECKING:
    from ..domain.fit import Fit

Texts = list[str] | None


def _option(panel: str, text: str, metavar: str | None = None, *names: str) -> object:
    return typer.Option(*names, help=text, metavar=metavar, rich_help_panel=panel, show_default=False)


_log, _line = partial(_option, "Log"), partial(_option, "The line as it ran")


def fit(
    service: Service,
    log: Annotated[Path, typer.Argument(metavar="LOG", help="CSV or a workbook, of stops or of states.")],
    line: Annotated[str, with_help("The scenario or station table that gives the cycle times.", "SCENARIO")],
    made: Annotated[str, with_help("Good products made while the log ran.", "N")],
    hours: Annotated[
        Text, with_help("Of production, without planned stops. Checks the throughput.", "N")
    ] = None,
    sheet: Annotated[Text, _log("The workbook's sheet that holds the log.", "NAME")] = None,
    encoding: Annotated[Text, _log("The log's encoding, where it cannot be told.", "NAME")] = None,
    column: Annotated[
        Texts,
        _log(
            "What a column means: station, machine, date, start, end_date, end, duration:min, state, reason, "
            "category, planned or ignore.",
            "HEADING=MEANING",
        ),
    ] = None,
    reading: Annotated[Text, _log("Read it as another log was read.", "FILE")] = None,
    save_reading: Annotated[Path | None, _log("Save how it was read, for --reading.", "FILE")] = None,
    shifts: Annotated[Texts, _log('When the line works, like "Mon-Fri 06:00-22:00".', "DAYS HOURS")] = None,
    station: Annotated[Text, _log("The one station that the log is of.", "NAME")] = None,
    stops: Annotated[Texts, _log("The states that are stops.", "STATE,...")] = None,
    dates: Annotated[Text, _log("day-first, month-first or year-first.", "ORDER")] = None,
    duration_unit: Annotated[Text, _log("s, min, h, mm:ss or hh:mm.", "UNIT")] = None,
    match: Annotated[Texts, _log("The station that a name in the log means.", "NAME=STATION")] = None,
    skip_unmatched: Annotated[bool, _log("Leave out other names.", None, "--skip-unmatched")] = False,
    planned: Annotated[Texts, _log("A reason or category to leave out as planned.", "REASON")] = None,
    longest_stop: Annotated[Text, _log("Leave out longer ones, such as 8 h.", "TIME")] = None,
    line_sheet: Annotated[Text, _line("The workbook's sheet that holds the stations.", "NAME")] = None,
    line_encoding: Annotated[Text, _line("The line's encoding, where it cannot be told.", "NAME")] = None,
    line_columns: Annotated[
        Texts, _line("What a column of the station table means.", "HEADING=MEANING")
    ] = None,
    line_reading: Annotated[Text, _line("A reading that check saved.", "FILE")] = None,
    time_unit: Annotated[Text, _line("Of the station table's bare times.", "UNIT")] = None,
    ignore_columns: Annotated[Texts, _line("Of the station table, to pass over.", "HEADING,...")] = None,
    layout: Annotated[Text, _line("loop (the default), or open: no pallets.", "KIND")] = None,
    products: Annotated[Text, _line("Batches, like S=30,L=12, or shares, like S=70%,L=30%.", "MIX")] = None,
    move_time: Annotated[Text, _line("To move one position. Default: 1 s.", "TIME")] = None,
    pallet_length: Annotated[Text, _line("With --conveyor-speed, gives the move time.", "LENGTH")] = None,
    conveyor_speed: Annotated[Text, _line("Such as 18 m/min.", "SPEED")] = None,
    operators: Annotated[Text, _line("Technicians who clear stops. Default: 1.", "N")] = None,
    repair_time: Annotated[Text, _line("Where a station gives only its availability.", "TIME")] = None,
    release: Annotated[Text, _line("train (the default) or singulated.", "KIND")] = None,
    buffers: Annotated[Text, _line("Spaces in front of each station.", "N,N,...")] = None,
    pallets: Annotated[Text, _line("Pallets on the ring.", "N")] = None,
    machines: Annotated[Text, _line("Side by side at each station. Default: 1.", "N,N,...")] = None,
    as_json: Json = False,
    out: Annotated[
        Path | None, output("Write the fitted scenario here, and a page beside it.", "FILE")
    ] = None,
    overwrite: Annotated[bool, output("Replace those files.", None, "--overwrite")] = False,
) -> None:
    """Fit the stations' stops to a downtime log.

    --column, --match, --planned and --shifts may be given several times.
    """
    from ..storage.files import Claim
    from . import session

    with ExitStack() as stack:
        if save_reading:
            claim = stack.enter_context(Claim(save_reading.parent, label=save_reading.name))
            claim.reserve([save_reading.name], overwrite=overwrite, inputs=(log, line))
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
                columns=column,
                reading=reading,
                shifts=shifts,
                station=station,
                stops=stops or (),
                dates=dates,
                duration_unit=duration_unit,
                match=match,
                skip_unmatched=skip_unmatched,
                planned=planned or (),
                longest_stop=longest_stop,
                line_sheet=line_sheet,
                line_encoding=line_encoding,
                line_columns=line_columns,
                line_reading=line_reading,
                time_unit=time_unit,
                ignore_columns=ignore_columns,
                layout=layout,
                products=products,
                move_time=move_time,
                pallet_length=pallet_length,
                conveyor_speed=conveyor_speed,
                operators=operators,
                repair_time=repair_time,
                release=release,
                buffers=buffers,
                pallets=pallets,
                machines=machines,
            )
        if save_reading:
            text = json.dumps(fitted.log.reading.to_dict(), indent=2, ensure_ascii=False)
            claim.write({save_reading.name: text + "\n"})
    _show(fitted, out, as_json)


def _show(fitted: "Fit", out: Path | None, as_json: bool) -> None:
    from ..report import fit_words
    from .terminal import ALARM, print_json, print_table, remark, say, tell_notes

    if as_json:
        print_json(fitted.to_dict())
        tell_notes(fitted.all_notes, as_json)
    else:
        say(fit_words.headline(fitted), ALARM if fit_words.is_alarming(fitted) else "bold")
        tell_notes(fit_words.notes_beside_headline(fitted), as_json)
        print_table(("", ""), fit_words.key_figures(fitted), text_columns=2)
        print_table(*fit_words.station_table(fitted), text_columns=3)
        say(fit_words.STATION_LEGEND, "dim")
        print_table(*fit_words.row_table(fitted), text_columns=3)
        say()
    if out:
        remark(f"Wrote {out} and {out.with_suffix('.html')}.")
    else:
        remark("--out fitted.yaml writes the scenario.")


COMMANDS = (fit,)
