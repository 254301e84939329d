import pickle

import numpy as np
import pytest

import materials
import thermal
from materials.warnings import actions
from thermal.faces import points
from thermal.fires import Flame, Localised, Points, Surface, logged
from thermal.fires.points import from_start
from thermal.logs import read_log
from thermal.warnings import of_inputs


@pytest.fixture
def series(tmp_path):
    def read(rows, header="t (s),Gas (°C)"):
        path = tmp_path / "fire.csv"
        path.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]), encoding="utf-8")
        return read_log(path).series(2)

    return read


def test_a_short_log_is_refused_unless_it_is_continued(series):
    short = series([(0, 20), (600, 700)])
    with pytest.raises(ValueError, match=r"ends at 10 min, before the run does at 20 min.*after ="):
        logged(short).curve(1200, Surface())
    assert logged(short, after="hold").temperature([300, 1200]).tolist() == [360, 700]
    assert logged(short, after="ambient").temperature([600, 601, 1200]).tolist() == [700, 20, 20]
    assert "drops to 20 °C" in logged(short, after="ambient").warnings(1200)[0]
    assert [note.code for note in logged(short, after="hold").warnings(600)] == ["file-read"]
    with pytest.raises(ValueError, match="after is 'repeat'"):
        logged(short, after="repeat")


def test_the_run_starts_at_the_logs_zero_or_where_it_is_told(series):
    early = series([(-120, 20), (0, 20), (100, 120), (200, 520)])
    assert logged(early).temperature(50) == 70
    assert logged(early, start=100).temperature(50) == 320
    assert logged(early, start=np.array([0, 100])).curve(50, Surface())[0][:, -1].tolist() == [200, 100]
    with pytest.raises(ValueError, match="before the start"):
        logged(early, start=200)


def test_a_first_reading_just_after_zero_is_used_from_zero(series):
    fire = logged(series([(0.6, 24), (10.8, 30)]))
    assert fire.temperature(0) == 24
    assert "first reading at 0.6 s" in fire.warnings(10)[0]


def test_a_log_that_starts_late_needs_its_start(series):
    with pytest.raises(ValueError, match="first reading at 900 s; set start_s"):
        logged(series([(900, 20), (901, 30)]))


def test_a_gap_is_bridged_and_reported(series):
    fire = logged(series([(0, 20), (60, "#DIV/0!"), (120, 420)]))
    assert fire.temperature(60) == 220
    assert "fire.csv: column 'Gas (°C)' has no reading in row 3" in fire.warnings(120)[0]


@pytest.mark.parametrize(("thickness", "soil"), [(0.004, "sand-dry"), (0.01, "clay-saturated")])
@pytest.mark.parametrize("noise", [5, 30])
def test_a_noisy_four_hour_log_solves_as_it_does_in_fine_steps(series, noise, thickness, soil):
    time = np.arange(14_401)
    smooth = 345 * np.log10(8 * time / 60 + 1) * np.minimum(np.exp((10_800 - time) / 1500), 1)
    gas = 20 + smooth + np.random.default_rng(3).normal(0, noise, time.size) * np.minimum(time / 60, 1)
    steel = thermal.Layer("steel", materials.get("carbon-steel"), thickness)
    fire = logged(series(zip(time, gas.round(1), strict=True)))
    wall = thermal.Model([steel, thermal.Layer("soil", materials.get(soil), 1.0)], thermal.Exposure(fire))
    fine = thermal.solve(wall, 14_400, accuracy="fine", max_step=1)
    assert thermal.solve(wall, 14_400).mean("steel") == pytest.approx(fine.mean("steel"), abs=0.75)


def test_a_dead_sensor_is_no_fire(series):
    with pytest.raises(ValueError, match="looks dead"):
        logged(series([(0, 20, 20), (60, 21, 500), (120, 22, 900)], "t (s),A (°C),B (°C)"))


def standard(minutes, wait=0):
    return [(60 * t, round(20 + 345 * np.log10(8 * max(t - wait, 0) + 1), 1)) for t in range(minutes + 1)]


@pytest.mark.parametrize(
    ("rows", "start", "words"),
    [
        (standard(120), 0, None),
        (standard(40, wait=10), 600, None),
        ([(0, 20), (3600, 900)], 0, None),
        ([(60 * t, gas) for t, gas in standard(30)], 0, "uses only 30 of the 1800 min"),
        (standard(90, wait=40), 0, "long before the peak"),
        (standard(40, wait=10), 0, "first 10 min before"),
        ([(0, 20), (600, 900), (1200, 100), (4000, 50)], 1500, "long after the peak"),
    ],
)
def test_using_a_small_part_of_a_log_is_an_action(series, rows, start, words):
    fire = pickle.loads(pickle.dumps(logged(series(rows), start=start)))
    assert [words in text for text in actions(fire.warnings(1800))] == ([True] if words else [])


def test_faces_and_heat_releases_say_what_was_read_and_how_little_is_used(series):
    time, values, notes = from_start(series(standard(600)), 0)
    steel = thermal.Layer("steel", materials.get("carbon-steel"), 0.01)
    wall = thermal.Model([steel], thermal.Imposed(np.column_stack([time, values]), notes=tuple(notes)))
    fire = Localised([Flame(time, 1e3 * values, diameter=2)], ceiling_height=3, notes=notes)
    for warnings in (of_inputs(wall, 1800), fire.warnings(1800)):
        by_code = {text.code: text for text in warnings}
        assert by_code["part-of-log"].kind == "action"
        assert by_code["file-read"].endswith(
            "fire.csv: read column 'Gas (°C)' in °C against column 't (s)' (s), from 0 to 600 min, "
            "with a peak of 1290.1 °C at 600 min"
        )


@pytest.mark.parametrize("end", [0.33333333 * 3600, 0.333 * 3600, 1199.0])
def test_a_history_may_miss_the_end_of_the_run_by_rounding(end):
    assert Points([0, end], [20, 780]).curve(1200, Surface())[0].tolist() == [0, 1200]
    assert Points([0, end], [20, 780], after="hold").warnings(1200) == []
    assert points([(0, 20), (end, 780)], 1200)[0].tolist() == [0, 1200]
    with pytest.raises(ValueError, match="before the run does"):
        points([(0, 20), (end, 780)], 1205)
