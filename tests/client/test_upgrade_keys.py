"""The keys and options for upgrades, a budget, breaks and the measured rate."""

import pytest
import yaml

from palletloop import Design, ScenarioError, load_scenario
from palletloop.domain.notes import of_severity
from palletloop.domain.shifts import Shifts
from tests.lines import COSTS, DESIGN, LINE, exponential

YAML = """line:
  stations:
    - {name: Load, rate: 600/h}
    - {name: Press, cycle_time: 5, jam_probability: 3%, clear_time: 36, scrap_probability: 1%, scrap_cost: €4}
    - {name: Weld, cycle_time: 5, availability: 90%, repair_time: {distribution: exponential, mean: 2 min}}
  upgrades:
    - {name: "Gripper, new", station: Press, price: €12k, scale: {jam_probability: -50%}}
    - {name: Loader, station: Load, price: 900, yearly_cost: €50, scale: {rate: +25%}}
    - {name: Robot, station: Weld, price: 40k, set: {rate: 900/h}}
    - {name: Spares, station: Weld, price: 3k, set: {repair_time: {mean: 1 min}, availability: 98%}}
design: {buffers: 2, pallets: 6, upgrades: [Robot], measured_rate: 3000/shift}
costs: {budget: €60k, hours_per_shift: 8, breaks_per_shift: 30 min}
"""
GRIPPER = {"name": "Gripper", "station": "Press", "price": 12_000, "scale": {"jam_probability": 0.5}}


def read(**options):
    return load_scenario(yaml.safe_load(YAML), **options)


def offering(*upgrades, fitted=()):
    line = LINE | {"upgrades": list(upgrades)}
    return {"line": line, "design": DESIGN | {"upgrades": list(fitted)}, "costs": COSTS}


def test_the_keys_take_units_and_survive_being_stored():
    scenario = read()
    gripper, loader, robot, spares = scenario.typed_line.upgrades
    assert (gripper.price, gripper.scale, loader.yearly_cost) == (12_000, {"jam_probability": 0.5}, 50)
    assert (loader.scale, robot.set) == ({"cycle_time": 0.8}, {"cycle_time": 4, "move_time": 0})
    assert spares.set == {"repair_time": exponential(60), "mtbf": 49 * 60}
    assert (scenario.currency, scenario.budget, scenario.measured_rate) == ("€", 60_000, 400 / 3600)
    assert scenario.design == Design([2, 2, 2], 6, upgrades=["Robot"])
    assert not of_severity(scenario.all_notes, "warning")
    assert load_scenario(scenario.to_dict()).to_dict() == scenario.to_dict()


@pytest.mark.parametrize(
    ("given", "fitted"),
    [
        ("Spares, Gripper, new", ("Gripper, new", "Spares")),
        (("Loader",), ("Loader",)),
        ("none", ()),
        ([], ()),
    ],
)
def test_the_option_names_those_that_are_fitted(given, fitted):
    scenario = read(upgrades=given, existing=True)
    assert scenario.design.upgrades == tuple(sorted(scenario.costs["owned"].get("upgrades", ()))) == fitted
    assert len(scenario.typed_line.upgrades) == 4


def test_the_client_fits_upgrades_as_the_service_does(api):
    line = read().typed_line
    names, design = [upgrade.name for upgrade in line.upgrades], {"buffers": [2, 2, 2], "pallets": 6}
    bodies = [
        {"line": line.section, "design": design | {"upgrades": names}},
        {"line": line.with_upgrades(names).section, "design": design},
    ]
    fitted, rebuilt = (api.post("/simulate", json=body | {"engine": "compiled"}).json for body in bodies)
    assert fitted["replications"] == rebuilt["replications"]


@pytest.mark.parametrize(
    ("change", "code", "key"),
    [
        ({"station": "Pres"}, "no-station-of-that-name", ".station"),
        ({"station": None}, "missing-key", ".station"),
        ({"price": None}, "missing-key", ".price"),
        ({"price": -1}, "out-of-range", ".price"),
        ({"scale": {"speed": 2}}, "unknown-key", ".scale.speed"),
        ({"scale": {"jam_probability": "half"}}, "unreadable-value", ".scale.jam_probability"),
        ({"scale": None}, "upgrade-changes-nothing", ""),
        ({"scale": {"jam_probability": 50}}, "upgraded-station-faulty", ""),
        ({"scale": {"cycle_time": 0}}, "upgraded-station-faulty", ""),
        ({"scale": {"mtbf": 2}}, "nothing-to-scale", ".scale.mtbf"),
        ({"set": {"jam_probability": 0}}, "upgrade-changes-twice", ""),
        ({"set": {"clear_time": {"mean": "x"}}}, "unreadable-value", ".set.clear_time.mean"),
        ({"set": {"mtbf": 900}}, "upgrade-needs-value", ".set.mtbf"),
        ({"set": {"manual_time": 2}}, "upgrade-needs-value", ".set.manual_time"),
        ({"set": {"changeover_time": 5}}, "upgraded-station-faulty", ""),
        (
            {"set": {"clear_time": {"distribution": "normal", "mean": 5}}},
            "wrong-parameters",
            ".set.clear_time",
        ),
    ],
)
def test_a_wrong_upgrade_has_one_error_at_its_place_and_the_service_agrees(api, change, code, key):
    scenario = offering(GRIPPER | change, fitted=["Gripper"])
    with pytest.raises(ScenarioError) as raised:
        load_scenario(scenario)
    assert [(note.code, note.place.key) for note in raised.value.notes] == [(code, f"line.upgrades[0]{key}")]
    assert api.post("/describe", json=scenario).status_code == 422


def test_an_error_names_its_line_of_the_file(tmp_path):
    (tmp_path / "line.yaml").write_text(YAML.replace("Robot, station: Weld", "Robot, station: Welt"), "utf-8")
    with pytest.raises(ScenarioError, match=r"line 9.*'Welt' is not a station: did you mean \"Weld\""):
        load_scenario(tmp_path / "line.yaml")


@pytest.mark.parametrize(
    ("upgrades", "fitted", "words"),
    [
        ([GRIPPER], ["Griper"], "'Griper' is not an upgrade: did you mean"),
        ([], ["Gripper"], "and the line has none"),
        ([GRIPPER, GRIPPER], [], "'Gripper' is listed twice"),
        ([GRIPPER, GRIPPER | {"name": "Other"}], ["Gripper", "Other"], "Gripper and Other are alternatives"),
        ([GRIPPER | {"price": "€5", "yearly_cost": "£1"}], [], "give every price in one currency"),
        (["Gripper"], [], "must be a set of keys"),
    ],
)
def test_upgrades_that_do_not_go_together_are_refused(upgrades, fitted, words):
    with pytest.raises(ScenarioError, match=words):
        load_scenario(offering(*upgrades, fitted=fitted))


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"set": {"clear_time": 20}}, "upgrade-removes-scatter"),
        ({"scale": {"cycle_time": 80}}, "upgrade-factor-absurd"),
        ({"scale": {"cycle_time": 1}}, "upgrade-without-effect"),
        ({"scale": None, "set": {"jam_probability": 0.5}}, "doubtful-unit"),
    ],
)
def test_an_upgrade_that_was_hardly_meant_gets_a_warning(change, code):
    assert [note.code for note in load_scenario(offering(GRIPPER | change)).all_notes] == [code]


def test_it_is_said_once_that_a_price_covers_all_machines():
    scenario = load_scenario(offering(GRIPPER, GRIPPER | {"name": "Other"}), machines=[1, 2, 1])
    assert [note.code for note in scenario.all_notes] == ["upgrade-for-all-machines"]


def test_breaks_come_off_every_period_as_in_the_service(api):
    shifts = {"hours_per_shift": 8, "shifts_per_day": 2, "days_per_year": 250, "breaks_per_shift": "30 min"}
    for period, hours in {"shift": 7.5, "day": 15, "week": 75, "year": 3750}.items():
        scenario = load_scenario(offering(), required_rate=f"2750/{period}", **shifts)
        assert scenario.required_rate == pytest.approx(2750 / hours / 3600)
    for options in (
        shifts,
        shifts | {"hours_per_year": 4000},
        {"hours_per_year": 4000, "breaks_per_shift": 1800},
    ):
        sections = load_scenario(offering(), **options).to_dict()
        echo = api.post("/describe", json=sections).json["costs"]
        assert Shifts.of(sections["costs"]).hours_in("year") == Shifts.of(echo).hours_in("year") == 3750
        assert echo["hours_per_year"] == 3750


@pytest.mark.parametrize(
    ("option", "meant"), [({"breaks_per_shift": 30}, "30 min"), ({"measured_rate": 500}, "500/h")]
)
def test_a_bare_number_that_is_absurd_is_questioned(option, meant):
    (doubt,) = load_scenario(offering(), **option).doubts
    assert f"did you mean {meant}?" in doubt


def test_breaks_cannot_fill_the_shift():
    with pytest.raises(ScenarioError, match="leave nothing of a shift of 8 h"):
        load_scenario(offering(), breaks_per_shift="8 h", required_rate="900/shift")
