"""What a fit file can say. The logs are generated from known values, which the fit must find again."""

import numpy as np
import pytest

import stratherm
from materials.errors import InputError
from stratherm.workflows.fit.outputs import materials_toml
from tests.stratherm.workflows.projects import CASE, CONDUCTIVITY, TEST, fitted, readings, said, write_log

K = "materials.fill.conductivity"
COOLING = {"points_min": [[0, 20], [5, 700], [20, 900], [35, 200], [60, 50]], "convection": 25}


@pytest.mark.parametrize(
    ("path", "truth", "low", "high"),
    [
        ("materials.fill.specific_heat", 1400, 300, 3000),
        ("materials.fill.equivalent_water", 900, 0, 5000),
        ("materials.carbon-steel.emissivity", 0.45, 0.1, 1),
        ("front.emissivity", 0.45, 0.1, 1),
        ("fire.convection", 45, 0, 100),
        ("layer.soil.contact_resistance", 0.004, 0, 0.05),
        ("layer.steel.thickness_mm", 8, 2, 15),
    ],
)
def test_any_number_can_be_fitted(tmp_path, path, truth, low, high):
    write_log(tmp_path / "synthetic.csv", readings(tmp_path, {path: truth}))
    outcome = fitted(tmp_path, f"{TEST}[parameters]\n{path} = {{ min = {low}, max = {high} }}")
    assert outcome.fit.values[path] == pytest.approx(truth, rel=0.02)


def test_a_sensors_depth_is_fitted_or_fixed(tmp_path):
    write_log(tmp_path / "synthetic.csv", readings(tmp_path, {K: 1.5}, depths=(0.019, 0.033)))
    depths = "sensors.at_16mm_C.depth_mm = { min = 10, max = 25 }\nsensors.at_36mm_C.depth_mm = 33"
    outcome = fitted(tmp_path, f"{TEST}[parameters]\n{CONDUCTIVITY}{depths}")
    assert [*outcome.fit.values.values()] == pytest.approx([1.5, 19], rel=0.01)


def test_the_logged_furnace_drives_the_test_through_its_cooling(tmp_path):
    columns = readings(tmp_path, {K: 1.5, "fire": COOLING, "duration_min": 60})
    gas = columns.pop("gas")
    columns |= {"time (s)": columns["time (s)"] + 300, "oven A": gas + 5, "oven B": gas - 5}
    columns["oven A"][12] = 0
    write_log(tmp_path / "synthetic.csv", columns)
    outcome = fitted(tmp_path, f'{TEST}furnace = "oven*"\nstart_s = 300\n[parameters]\n{CONDUCTIVITY}')
    assert outcome.fit.values[K] == pytest.approx(1.5, rel=0.01)
    assert all(one.rmse < 0.6 and one.time[-1] == 3600 for one in outcome.fit.comparisons)
    assert said(outcome, "oven A", "leaps", "at 12 min")


def test_without_a_furnace_the_readings_after_the_case_ends_are_left_out(tmp_path):
    write_log(tmp_path / "synthetic.csv", readings(tmp_path, {"duration_min": 60}))
    outcome = fitted(tmp_path, f"{TEST}[parameters]\n{CONDUCTIVITY}")
    assert said(outcome, "ends at 40 min", "to 60 min are left out")


def test_tests_share_a_conductivity_keep_their_water_and_predict_a_design(tmp_path):
    for name, water in (("a", 100), ("b", 400), ("c", 250)):
        write_log(tmp_path / f"{name}.csv", readings(tmp_path, {K: 1.5, "materials.fill.water": water}))
    (tmp_path / "design.toml").write_text(CASE.replace("= 40", "= 90") + "emissivity = 0.5")
    text = "".join(TEST.replace("synthetic", name) for name in "abc")
    text += "validation = true\nparameters = { materials.fill.water = 250 }\n"
    text += f"[parameters]\n{CONDUCTIVITY}materials.fill.water = {{ min = 0, max = 900, per_test = true }}\n"
    outcome = fitted(tmp_path, f'{text}[prediction]\ncase = "design.toml"\ntest = "b"')
    expected = {K: 1.5, "a:materials.fill.water": 100, "b:materials.fill.water": 400}
    assert outcome.fit.values == pytest.approx(expected, rel=0.02)
    assert [one.rmse < 2 for one in outcome.fit.validation] == [True] * 3
    assert [item.name for item in outcome.materials] == ["fill-a", "fill-a-safe", "fill-b", "fill-b-safe"]
    true = stratherm.load(tmp_path / "design.toml").replace({K: 1.5, "materials.fill.water": 400}).solve()
    assert outcome.predictions[-1].peak.best == pytest.approx(true.peak("steel"), abs=0.5)
    assert "design.toml" in outcome.materials[-1].notes[0]
    assert said(outcome, "design.toml: fill-b reaches", "the fitted tests took it to")
    assert said(outcome, "design.toml: its fill differs from the fitted one in emissivity")


def test_faulty_columns_are_survived_and_reported(tmp_path):
    columns = readings(tmp_path, {K: 1.5})
    plate, shallow = columns["plate"], columns["shallow"]
    shallow[10:18], shallow[25] = np.nan, 900
    columns |= {
        "plate 2": plate + 30,
        "plate": plate - 30,
        "plate 3": 0 * plate + 9.91e37,
        "deep": 0 * plate + 20,
    }
    write_log(tmp_path / "synthetic.csv", columns)
    text = TEST.replace('"plate"', '"plate*", at_9.5mm_C = { column = "absent", optional = true }')
    outcome = fitted(tmp_path, f"{text}[parameters]\n{CONDUCTIVITY}")
    assert outcome.fit.values[K] == pytest.approx(1.5, rel=0.01)
    assert said(outcome, "dead", "plate 3") and said(outcome, "at_36mm_C", "dead")
    assert said(outcome, "at_16mm_C", "a gap from 9 to 18") and said(outcome, "1 outlier left out, at 25 min")
    assert said(outcome, "no column for at_9.5mm_C")


def test_a_sensor_may_have_its_own_file_and_span(tmp_path):
    columns = readings(tmp_path, {K: 1.5})
    write_log(
        tmp_path / "other.csv", {"t (min)": columns["time (s)"][::2] / 60, "x": columns.pop("deep")[::2]}
    )
    write_log(tmp_path / "synthetic.csv", columns)
    text = TEST.replace('"deep"', '{ file = "other.csv", from_min = 10, until_min = 30 }')
    deep = fitted(tmp_path, f"{text}[parameters]\n{CONDUCTIVITY}").fit.comparisons[-1]
    assert deep.time.tolist() == list(range(600, 1801, 120)) and deep.rmse < 0.6


def test_a_built_in_soil_may_be_tried_above_its_wet_conductivity_and_is_written_back(tmp_path):
    case = CASE[: CASE.index("[materials")].replace('"fill"', '"clay-moist"')
    path = "materials.clay-moist.conductivity"
    truth = {path: 1.5, "materials.clay-moist.wet_conductivity": 1.5}
    write_log(tmp_path / "synthetic.csv", readings(tmp_path, truth, case))
    outcome = fitted(tmp_path, f"{TEST}[parameters]\n{path} = {{ min = 0.2, max = 4 }}")
    (tmp_path / "materials.toml").write_text(materials_toml(outcome), encoding="utf-8")
    (tmp_path / "case.toml").write_text(f'include = ["materials.toml"]\n{case}')
    assert stratherm.load(tmp_path / "case.toml").get(path) == pytest.approx(1.5, rel=0.02)


def test_the_anchor_of_the_water_flow_law_is_refitted(tmp_path):
    case = (
        CASE[: CASE.index("conductivity")]
        + 'base = "sand-saturated"\nwater_flow = true\npermeability = 1e-6\n'
    )
    columns = readings(
        tmp_path, {"materials.fill.water_flow": False, "materials.fill.equivalent_water": 900}, case
    )
    write_log(tmp_path / "synthetic.csv", columns)
    path = "materials.fill.water_flow_anchor"
    outcome = fitted(tmp_path, f"{TEST}[parameters]\n{path} = {{ min = 300, max = 30000 }}")
    pores = stratherm.load(tmp_path / "case.toml").get("materials.fill.water")
    assert outcome.fit.values[path] == pytest.approx(900**2 / pores, rel=0.04)


def test_a_paint_is_fitted_to_furnace_logs_and_keeps_its_convention(tmp_path):
    case = CASE[: CASE.rindex("[[layer]]")] + '[front]\npaint = "p"\npaint_thickness_mm = 1\n'
    case += '[materials.p]\ntype = "paint"\nconductivity = 0.05\nsteel_specific_heat = 600\n'
    text, truth = "", [[200, 0.04], [500, 0.01], [800, 0.02]]
    for mm in (0.5, 1.5):
        values = {"materials.p.conductivity": truth, "front.paint_thickness_mm": mm}
        write_log(tmp_path / f"{mm}.csv", readings(tmp_path, values, case, depths=()))
        text += f'[[test]]\ncase = "case.toml"\nfile = "{mm}.csv"\nsensors = {{ steel_mean_C = "plate" }}\n'
        text += f"parameters = {{ front.paint_thickness_mm = {mm} }}\n"
    text += "[parameters]\nmaterials.p.conductivity = { min = 0.001, max = 1, knots = [200, 500, 800] }"
    paint, safe = fitted(tmp_path, text).materials
    assert np.array(paint.conductivity) == pytest.approx(np.array(truth), rel=0.03)
    assert (paint.steel_specific_heat, paint.thickness_range) == (600, (0.0005, 0.0015))
    assert "tested at one section factor, 166.7 1/m" in " ".join(safe.notes)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", r"needs \[\[test\]\]"),
        (TEST, "nothing to fit"),
        (f"{TEST}sensor = 1", "did you mean 'sensors'"),
        (f"{TEST}column = 1", "name each under sensors"),
        (TEST.replace("synthetic", "lost"), "this log is missing: lost.csv"),
        (TEST.replace('"deep"', '"depe"'), "no column 'depe'"),
        (TEST.replace('"deep"', '"far*"'), r"no temperature matches 'far\*'"),
        (TEST.replace("at_36", "at_360"), "outside the wall"),
        (TEST.replace("steel_mean", "stel_mean"), "did you mean 'steel_mean_C'"),
        (f"{TEST}validation = true", "leave at least one"),
        (f"{TEST}[parameters]\nmaterials.fill.wter = {{ min = 0, max = 1 }}", "did you mean 'water'"),
        (f"{TEST}[parameters]\nmaterials.sand-moist.water = {{ min = 0, max = 9 }}", "uses no such material"),
        (f"{TEST}[parameters]\nmaterials.fill.water = {{ min = 0 }}", "both min and max"),
        (f"{TEST}[parameters]\nmaterials.fill.water = {{ min = 9, max = 1 }}", "first below the second"),
        (f"{TEST}[parameters]\nmaterials.fill.water = {{ min = nan, max = 1 }}", "finite"),
        (f"{TEST}[parameters]\nmaterials.fill.water = {{ min = 0, max = 9, value = 3 }}", "a fixed value"),
        (
            f"{TEST}[parameters]\nmaterials.fill.water = {{ min = 0, max = 9, knots = [1, 2] }}",
            "must be a number",
        ),
        (f"{TEST}[parameters]\n{K} = {{ min = 0, max = 4 }}", "tried at its bounds.*conductivity is 0"),
        (f"{TEST}[parameters]\nlayer.soil.material = {{ min = 0, max = 4 }}", "only a number"),
        (f"{TEST}[parameters]\nduration_min = {{ min = 1, max = 99 }}", "same in every case"),
        (f"{TEST}[parameters]\nsensors.steel_mean_C.depth_mm = {{ min = 1, max = 4 }}", "has no depth"),
        (f"{TEST}[parameters]\n{CONDUCTIVITY}[prediction]\npercentile = 100", "from 50 to 99"),
        (f"{TEST}[parameters]\n{CONDUCTIVITY}[prediction]\nreading = 'x'", "prediction.reading"),
        (f"{TEST}[coating]\nname = 'a'\ntable = 'b'", "test does not apply"),
    ],
)
def test_bad_input_is_refused_by_name(tmp_path, text, words):
    write_log(tmp_path / "synthetic.csv", readings(tmp_path, {}))
    with pytest.raises(ValueError, match=f"fit.toml: .*{words}"):
        fitted(tmp_path, text)


@pytest.mark.parametrize("depth", ['"deep"', "[10, 20]", "{ min = 7, max = 30, knots = [20, 50] }"])
def test_a_depth_is_one_number(tmp_path, depth):
    write_log(tmp_path / "synthetic.csv", readings(tmp_path, {}))
    with pytest.raises(InputError, match="depth_mm of at_16mm_C must be one number"):
        fitted(tmp_path, f'{TEST}[parameters]\n{CONDUCTIVITY}"sensors.at_16mm_C.depth_mm" = {depth}')


def test_two_stars_in_a_logs_name_match_as_one(tmp_path):
    write_log(tmp_path / "synthetic.csv", readings(tmp_path, {}))
    found = fitted(tmp_path, f"{TEST.replace('synthetic.csv', 'syn**.csv')}[parameters]\n{CONDUCTIVITY}")
    assert list(found.checksums) == ["synthetic.csv"]
