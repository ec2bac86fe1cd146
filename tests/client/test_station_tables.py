import csv
import datetime
import io
import zipfile

import odfdo
import openpyxl
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

from palletloop import RequestRefused, ScenarioError, load_scenario
from tests.lines import exponential

CLEAN = """name,cycle_time,jam_probability,clear_time,mtbf,repair_time,buffer
Löten,5.5,,,,,2
Prüfen,6,0.03,36,,,3
Café,90,,,5400,240,0
"""
STATIONS = [
    {"name": "Löten", "cycle_time": 5.5},
    {"name": "Prüfen", "cycle_time": 6, "jam_probability": 0.03, "clear_time": exponential(36)},
    {"name": "Café", "cycle_time": 90, "mtbf": 5400, "repair_time": exponential(240)},
]
EXPECTED = {"line": {"stations": STATIONS}, "design": {"buffers": [2, 3, 0]}}
AS_SAVED = """Line 4, as measured;;;;;;;
;;;;;;;
No.;STATION;Cycle time (s);Jam rate (%);Mean clear time;MTBF [h];MTTR (min);Buffer size;Owner
1;Löten;5,5;N/A;-;;;2;x

2; Prüfen ;6;3;36;-;-;3;y
3;Café;0:01:30;0;;1,5;4;0;z
;Total;101,5;;;;;5;
Source: time study
"""
HEADINGS = ["Station", "Cycle time", "Jam rate (%)", "Clear time (s)", "MTBF (h)", "MTTR", "Buffer"]


@pytest.fixture
def read(tmp_path):
    def read(content, name="line.csv", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return load_scenario(tmp_path / name, **options)

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(
    "text", [CLEAN, AS_SAVED, AS_SAVED.replace(";", "\t"), "sep=;\n" + AS_SAVED], ids=range(4)
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(read, text, encoding):
    assert read(text.replace("\n", "\r\n").encode(encoding)).to_dict() == EXPECTED


def test_what_is_passed_over_is_named(read):
    assert {(note.severity, note.summary) for note in read(AS_SAVED).all_notes} == {
        ("info", "line.csv: ignored columns: No., Owner."),
        ("info", "line.csv, row 8: ignored a total."),
        ("info", 'line.csv, row 9: ignored "Source: time study".'),
        ("warning", "line.csv, row 3, Mean clear time: has no unit, and was read as seconds."),
    }


@pytest.mark.parametrize(
    ("encoding", "names"),
    [("cp1251", ["Загрузка", "Сварка корпуса"]), ("cp932", ["組み立て", "検査ステーション"])],
)
def test_other_code_pages(read, encoding, names):
    assert read(f"name,cycle_time\n{names[0]},1\n{names[1]},2".encode(encoding)).station_names == names


def test_a_stray_byte_does_not_spoil_utf_8(read):
    assert read(
        CLEAN.encode().replace("Café".encode(), b"Caf\xe9").replace(b"ten", "tenöö".encode())
    ).station_names == ["Lötenöö", "Prüfen", "Café"]


@pytest.mark.parametrize(
    ("rows", "stations"),
    [
        ("a,5\nb,6\nTotal cycle time,11", 2),
        ("a,5\nb,6\nGesamtzeit,11", 2),
        ("a,5\nb,6\n,11", 2),
        ("a,5\nb,6\nc,5\nd,5\nWhole line,21", 4),
        ("a,5\nb,6\nOven,11", 3),
        ("a,5\nb,6\nTotal inspection,4", 3),
        ("# 1,5\n# 2,6\n# spare,6", 2),
    ],
)
def test_totals_are_told_from_stations(read, rows, stations):
    assert len(read(f"Station,Cycle time (s)\n{rows}").station_names) == stations


def test_extra_columns_that_only_mention_stops_are_ignored(read):
    scenario = read("name,cycle_time,Jam cause,Repair cost,Failure found\na,5,burr,90,2020-01-02\nb,5,,,")
    assert {note.code: note.values["headings"] for note in scenario.all_notes} == {
        "ignored-columns": ["Jam cause", "Failure found"],
        "numbers-not-read": ["Repair cost"],
    }


def test_a_row_of_units_and_buffers_after_their_stations(read):
    scenario = read("Station,CT,Buffer after\n,min,pcs\na,1,4\nb,2,5\nc,3,6")
    assert [station["cycle_time"] for station in scenario.line["stations"]] == [60, 120, 180]
    assert scenario.buffers == [6, 4, 5]


# Each cell is a value, or a value and its format.
CELLS = [
    ["Stations of line 4"],
    HEADINGS,
    ["Löten", 5.5, None, None, None, None, 2],
    ["Prüfen", 6, (0.03, "0.0%"), 36, "-", None, 3],
    ["Café", (datetime.time(0, 1, 30), "h:mm:ss"), None, None, 1.5, (4, '0" min"'), 0],
]


def formatted(rows):
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if cell is not None:
                yield row, column, *(cell if isinstance(cell, tuple) else (cell, "General"))


def saved(book):
    book.save(file := io.BytesIO())
    return file.getvalue()


def xlsx(*sheets, merge=None):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row, column, value, style in formatted(rows):
            sheet.cell(row + 1, column + 1, value).number_format = style
        if merge:
            sheet.merge_cells(merge)
    return saved(book)


def xls(rows):
    sheet = (book := xlwt.Workbook()).add_sheet("Line")
    for row, column, value, style in formatted(rows):
        sheet.write(row, column, value, xlwt.easyxf(num_format_str=style))
    return saved(book)


def ods(rows):
    book, table = odfdo.Document("spreadsheet"), odfdo.Table("Line")
    special = {
        "0.0%": lambda value: odfdo.Cell(value, text="3.0%", cell_type="percentage"),
        "h:mm:ss": lambda _: odfdo.Cell(datetime.timedelta(seconds=90), text="00:01:30"),
        '0" min"': lambda value: odfdo.Cell(value, text="4 min"),
    }
    for row, column, value, style in formatted(rows):
        table.set_cell((column, row), special.get(style, odfdo.Cell)(value))
    table.append(odfdo.Row(repeated=1_000_000))
    book.body.clear()
    book.body.append(table)
    return saved(book)


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_workbooks_are_read_as_their_cells_show(read, write):
    assert read(write(CELLS), f"line.{write.__name__}").to_dict() == EXPECTED


def test_a_cell_merged_down_a_column_holds_for_each_row(read):
    rows = [HEADINGS[:4], ["a", 5, 1, 20], ["b", 5, 2]]
    assert read(xlsx(rows, merge="D2:D3"), "line.xlsx").line["stations"][1]["clear_time"] == exponential(20)


def test_one_of_several_sheets_must_be_chosen(read):
    with pytest.raises(ScenarioError, match='"Sheet1", "Sheet2" with `sheet`'):
        read(xlsx(CELLS, CELLS[:4]), "line.xlsx")
    assert len(read(xlsx(CELLS, CELLS[:4]), "line.xlsx", sheet="sheet2").station_names) == 2


@pytest.mark.parametrize(
    ("cell", "said"),
    [
        ("=1+2", "never computed"),
        ("#REF!", "error value"),
        ((datetime.date(2020, 5, 1), "d-mmm"), "holds a date"),
        ((datetime.time(1, 30), "h:mm"), "minutes or hours"),
    ],
)
def test_cells_without_a_clear_value(read, cell, said):
    with pytest.raises(ScenarioError, match=rf"sheet Sheet1, row 3, Clear time \(s\): .*{said}"):
        read(xlsx([HEADINGS[:4], ["a", 5], ["b", 5, 1, cell]]), "line.xlsx")


def test_damaged_and_oversized_files(read):
    with pytest.raises(ScenarioError, match="cannot be read as a workbook"):
        read(xlsx(CELLS)[:900], "line.xlsx")
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sheet1.xml", bytes(60 * 2**20))
    with pytest.raises(ScenarioError, match="unpacks to over 50 MB"):
        read(file.getvalue(), "line.xlsx")
    with pytest.raises(ScenarioError, match="larger than 10 MB"):
        read(b"a" * 11 * 2**20)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (
            "name,cycle,Jam rate,clear\na,5,0,\nb,5,0.5,9",
            r"line.csv, row 1, Jam rate: could hold percentages or fractions",
        ),
        (
            "name,cycle,Jam rat (%),clear\na,5,1,9\nb,5,1,9",
            r'row 1, Jam rat \(%\): .* did you mean "Jam rate \(%\)"',
        ),
        ("name,cycle,Jam count,clear\na,5,1,9\nb,5,1,9", "Jam count: does not say in how long"),
        ("name,cycle,jam %\na,5,1\nb,5,1", "row 2: this station stops"),
        ("name,cycle,MTBF,MTTR\na,30,40,15\nb,30,,", "row 1, MTBF: has no unit.*mtbf:h"),
        ("name,cycle,MTBF (h),MTTR\na,30,40,15\nb,30,,", "row 1, MTTR: has no unit.*repair_time:min"),
        ("name,cycle\na,5,5\nb,5", "row 2: has more cells"),
        ("name,cycle,buffer,note\na,5,2,\nb,5,5,2,\nc,5,2,", "row 3: has more cells"),
        ("name;cycle\na;1.234\nb;5", "row 2, cycle: .*two numbers"),
        ("name,cycle\na,5\nb,\nc,5", "row 3, cycle: has no value"),
        ("name,cycle\na,5\nb,5\nc,", "row 4, cycle: has no value"),
        ("name,cycle\na,5\nb,5\nFinal check and pack,", "row 4, cycle: has no value"),
        ("name,cycle\na,5\nb,5\n,7", "row 4, name: is empty"),
        ("name,cycle\na,five\nb,5", "row 2, cycle: .*not a number"),
        ("name,cycle,ct\na,5,5\nb,5,5", "both give the Cycle time"),
        ("name,cycle,buffer (s)\na,5,2\nb,5,2", "number of pallet spaces"),
        ('name,cycle\na,5\nb,5\n"c,5\nd,5', "never closed"),
        ("x,y\n1,2", "no row of headings"),
        ("", "no row of headings"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_located(read, text, said):
    with pytest.raises(ScenarioError, match=said):
        read(text)


def test_a_refusal_by_the_service_points_to_the_cell(read, client):
    with pytest.raises(RequestRefused, match=r"line.csv, row 3, buffer: must be from 0 to 100,000"):
        client.simulate(read(CLEAN.replace(",3\n", ",300000\n"), pallets=3))


def test_a_scenario_file_may_point_to_a_table(read):
    read(AS_SAVED, "stations.csv")
    scenario = read("line: {stations: stations.csv, operators: 2}\ndesign: {pallets: 4}", "line.yaml")
    assert scenario.line == {"stations": STATIONS, "operators": 2}
    assert str(scenario.design) == "4 pallets, buffers 2 3 0"


@pytest.fixture(scope="module")
def table_path(tmp_path_factory):
    return tmp_path_factory.mktemp("tables") / "line.csv"


@settings(max_examples=60)
@given(
    st.lists(
        st.tuples(st.from_regex(r'S[a-zé溶,;"=<]{1,8}\d', fullmatch=True), st.decimals(1, 999, places=2)),
        min_size=2,
        max_size=6,
    ),
    st.sampled_from(",;\t"),
    st.sampled_from(".,"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_any_table_that_is_written_reads_back(table_path, rows, separator, mark, encoding):
    with table_path.open("w", encoding=encoding, newline="") as file:
        cells = [(name, str(cycle).replace(".", mark)) for name, cycle in rows]
        csv.writer(file, delimiter=separator).writerows([("Station", "Cycle time (s)"), *cells])
    assert load_scenario(table_path).line["stations"] == [
        {"name": name, "cycle_time": float(cycle)} for name, cycle in rows
    ]


@given(
    st.integers(0, len(AS_SAVED)),
    st.integers(0, 9),
    st.one_of(st.binary(max_size=6), st.text(';,"\n-%:.1', max_size=4).map(str.encode)),
)
def test_a_damaged_table_is_read_or_refused_but_never_crashes(table_path, start, cut, junk):
    content = AS_SAVED.encode()
    table_path.write_bytes(content[:start] + junk + content[start + cut :])
    try:
        said = load_scenario(table_path).name
    except ScenarioError as error:
        said = str(error)
    assert "line.csv" in said
