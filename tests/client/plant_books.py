"""Workbooks for tests, written as text: "|" parts a sheet's cells, and a number is stored as one."""

from pathlib import Path

from palletloop.domain.reading import Upload
from palletloop.inputs.scenario import check_scenario
from palletloop.report.spreadsheets import workbook_bytes

PLANTS = Path(__file__).with_name("plants")


def _value(text):
    try:
        return float(text)
    except ValueError:
        return text.strip() or None


def book(**sheets):
    rows = {
        name: [list(map(_value, row.split("|"))) for row in text.splitlines()]
        for name, text in sheets.items()
    }
    return Upload(workbook_bytes(rows), "line.xlsx")


def checked(source, **options):
    return check_scenario(source, options)


def codes(check, *severities):
    return [note.code for note in check.notes if note.severity in (severities or ("error", "warning"))]
