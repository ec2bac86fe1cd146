"""The keys and options for feeders, teams and rates."""

import pytest

from palletloop import Design, ScenarioError, load_scenario
from palletloop.domain.notes import of_severity
from tests.servers import ROOT

FITTERS = {"name": "Fitters", "size": 2, "walk_time": 3, "cost": 45_000, "max_size": 4}
YAML = """line:
  teams: [{name: Fitters, size: 2, walk_time: 0.05 min, cost: €45k, max_size: 4}]
  stations:
    - {name: Load, cycle_time: 22, worker: Fitters, manual_time: 0.2 min}
    - {name: Marry, cycle_time: 26, jam_probability: 2%, clear_time: 70, cleared_by: Fitters}
    - {name: Unload, cycle_time: 18, worker: Packer}
    - {name: Screws, cycle_time: 10, feeds: Marry, quantity: 2, space_cost: €40}
design: {buffers: [2, 3, 1, 20], pallets: 6, teams: {Fitters: 3}}
"""


@pytest.fixture
def read(tmp_path):
    def read(text=YAML, **options):
        (tmp_path / "line.yaml").write_text(text, "utf-8")
        return load_scenario(tmp_path / "line.yaml", **options)

    return read


def warnings(scenario):
    return [note.code for note in of_severity(scenario.all_notes, "warning")]


def test_the_keys_take_units_and_survive_being_stored(read):
    scenario = read()
    assert (scenario.line["teams"], scenario.currency, scenario.notes) == ([FITTERS], "€", ())
    assert (scenario.stations[0]["manual_time"], scenario.stations[3]["space_cost"]) == (12, 40)
    assert scenario.design == Design([2, 3, 1, 20], 6, teams={"Fitters": 3})
    assert load_scenario(scenario.to_dict()).to_dict() == scenario.to_dict()


@pytest.mark.parametrize(
    ("given", "teams", "present"),
    [
        ("Fitters=1", [FITTERS | {"size": 1}], None),
        ({"Fitters": {"cost": "50k"}}, [FITTERS | {"cost": 50_000}], {"Fitters": 3}),
        (
            "Packer=2,cost=30,000; max=3",
            [FITTERS, {"name": "Packer", "size": 2, "cost": 30_000, "max_size": 3}],
            {"Fitters": 3},
        ),
        ("walk=5s", [FITTERS | {"walk_time": 5}, {"name": "Packer", "walk_time": 5}], {"Fitters": 3}),
    ],
)
def test_the_option_changes_only_what_it_gives(read, given, teams, present):
    scenario = read(teams=given)
    assert (scenario.line["teams"], scenario.design.teams) == (teams, present)


@pytest.mark.parametrize(
    ("old", "new", "code", "key"),
    [
        ("feeds: Marry", "feeds: Mary", "no-station-of-that-name", "line.stations[3].feeds"),
        ("feeds: Marry", "feeds: Screws", "feeds-itself", "line.stations[3].feeds"),
        ("feeds: Marry, ", "", "quantity-without-feeds", "line.stations[3].quantity"),
        ("quantity: 2", "quantity: 0", "out-of-range", "line.stations[3].quantity"),
        ("name: Marry,", "name: Marry, feeds: Screws,", "feeders-in-a-circle", "line.stations[3].feeds"),
        ("name: Marry,", "name: Marry, rework_for: Load,", "rework-station-is-fed", "line.stations[3].feeds"),
        ("worker: Fitters, ", "", "manual-time-without-worker", "line.stations[0].worker"),
        ("by: Fitters", "by: Fiters", "cleared-by-no-team", "line.stations[1].cleared_by"),
        ("size: 2", "size: 0", "out-of-range", "line.teams[0].size"),
        ("4}]", "4}, {name: Fitters}]", "team-listed-twice", "line.teams[1].name"),
        ("4}]", "4}, {size: 2}]", "missing-key", "line.teams[1].name"),
        ("{Fitters: 3}", "{Fiters: 3}", "no-such-team", "design.teams.Fiters"),
        ("{Fitters: 3}", "{Fitters: 0}", "out-of-range", "design.teams.Fitters"),
    ],
)
def test_a_fault_is_one_error_at_its_key(read, old, new, code, key):
    with pytest.raises(ScenarioError) as refusal:
        read(YAML.replace(old, new, 1))
    assert [(note.code, note.place.key) for note in refusal.value.notes] == [(code, key)]


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ("Fiters=2", "`teams`: no station names 'Fiters'"),
        ("Fitters", "is not clear"),
        ("size=two", "not a number"),
    ],
)
def test_a_faulty_option_is_named(read, given, said):
    with pytest.raises(ScenarioError, match=said):
        read(teams=given)


@pytest.mark.parametrize(
    ("old", "new", "codes"),
    [
        ("worker: Fitters", "worker: fitter", ["nearly-a-team"]),
        ("0.2 min", "2 min", ["manual-time-above-cycle"]),
        ("cost: €45k, ", "", ["team-without-cost"]),
        ("€45k", "€28", ["low-cost-of-worker"]),
        ("quantity: 2", "quantity: 400", []),
    ],
)
def test_what_is_suspect_is_a_warning(read, old, new, codes):
    assert warnings(read(YAML.replace(old, new, 1))) == codes


def test_people_who_differ_by_a_letter_are_no_misspelling(read):
    assert warnings(read(YAML.replace("Fitters", "Operator A").replace("Packer", "Operator B"))) == []


def test_a_station_makes_its_rate_on_a_loop_too(client):
    stations = [{"rate": "900/h"}, {"rate": "1200/h", "move_time": 0.5}, {"cycle_time": 2}]
    scenario = load_scenario({"line": {"stations": stations}}, buffers=2, pallets=8)
    assert [station.get("move_time") for station in scenario.stations] == [0, 0.5, None]
    assert "rate_unit" not in scenario.line
    rate = client.simulate(scenario, engine="compiled", length="5 h").production_rate.mean
    assert rate * 3600 == pytest.approx(900, rel=0.001)


def test_a_fast_line_is_warned_only_of_a_slow_conveyor():
    stops = {"mtbf": 1200, "repair_time": 90}
    timed, rated = (
        {"line": {"stations": [keys | stops] * 2}} for keys in ({"cycle_time": 0.1}, {"rate": "9/s"})
    )
    assert warnings(load_scenario(timed, move_time=0, required_rate=8.5, length=600, warmup=60)) == []
    assert warnings(load_scenario(timed)) == ["move-assumed-on-fast-line"]
    assert warnings(load_scenario(rated)) == ["conveyor-slower-than-rate"]
    assert load_scenario(rated, layout="open").line["rate_unit"] == "s"
    assert load_scenario(rated, layout="open", required_rate="480/min").line["rate_unit"] == "min"


def test_opening_a_line_empties_the_first_buffer_of_its_main_line():
    stations = [{"cycle_time": 5, "feeds": "C"}, {"cycle_time": 5}, {"name": "C", "cycle_time": 5}]
    loop = load_scenario({"line": {"stations": stations}, "design": {"buffers": [4, 2, 3], "pallets": 3}})
    assert (
        loop.replace(layout="open").buffers == loop.replace(layout="open", buffers="4,3").buffers == [4, 0, 3]
    )


def test_check_shows_feeders_teams_and_buffers_by_their_ends(run, read, tmp_path):
    read()
    code, out, _ = run("check", tmp_path / "line.yaml")
    rows = [" ".join(row.split()) for row in out.splitlines()]
    assert (code, rows[0]) == (0, "Read as a loop of 3 stations and 1 feeder.")
    assert {"Screws to Marry 20", "Unload to Load 2", "Fitters Load, Marry 3 4 €45,000 3 s"} <= set(rows)


def test_designs_to_compare_may_differ_in_a_team(run):
    arguments = ("compare", ROOT / "examples" / "cell.yaml", "1", "1+Machinists=2", "--length", "20 h")
    code, out, err = run(*arguments, "--engine", "compiled")
    assert code == 0, err
    assert "B against A: faster" in out
