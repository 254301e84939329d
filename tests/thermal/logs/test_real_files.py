"""Other people's files, against readings taken from them independently of this reader."""

import numpy as np
import pytest

from thermal.logs import DeadChannelError, LogError, read_log

FSRI = "Quadrant A Temperature 25 mm Below Ceiling"


@pytest.fixture
def log(shared):
    return lambda name: read_log(shared / "logs" / name)


@pytest.mark.parametrize(
    ("name", "column", "peak", "when"),
    [
        ("fds_burn_1000kW_devc.csv", "TC_A1g", 612.427, 73.0),
        ("curve_astm_e119_kelvin.csv", None, 1244.15 - 273.15, 5100),
        ("cfast6_iBMB_4_T1_n.csv", "ULT_1", 618.863, 1368),
        ("cfast8_iBMB_4_T1_compartments.csv", "ULT_1", 577.9, 1360),
        ("nist_E119_Compartment_Test_3.csv", "TC1", 1023.4, 4455),
        ("sp_AST_Test_1_exp.csv", "AST1", 710, 1730.4),
        ("usn_Hawaii_Test_06.csv", "C1", 146.8, 390),
        ("faa_B747_Front11kw_AVE.xlsx", "T1", 73.511, 225),
        ("fsri_RedAccent_Open_Center_1.csv", FSRI, 778.21, 342),
        ("labview_with_comments.lvm", "Temperatura (°C)", 5.619287, 7.96),
    ],
)
def test_peak_and_its_time(log, name, column, peak, when):
    series = log(name).series(column)
    assert series.values.max() == pytest.approx(peak, abs=5e-4)
    assert series.time[series.values.argmax()] == pytest.approx(when, abs=5e-3)


def test_campbell_time_stamps(log):
    series = log("toa5_PNNL_23_WaterLevel600.dat").series("Temperature600")
    assert (series.values == 12.75).all()
    assert series.time.tolist() == [0, 900, 1800, 2700, 3600]


def test_hobo_in_fahrenheit_on_a_twelve_hour_clock(log):
    series = log("hobo_pendant_fahrenheit.csv").series(3)
    assert series.values.max() == pytest.approx((73.407 - 32) / 1.8)
    assert set(np.diff(series.time)) == {300}


def test_time_may_start_below_zero(log):
    assert log("fsri_RedAccent_Open_Center_1.csv").series(FSRI).time[0] == -120


@pytest.mark.parametrize("column", [None, "HRR", "Q_CONV"])
def test_heat_release_is_no_temperature(log, column):
    with pytest.raises(LogError, match=r"(holds|not) a temperature"):
        log("fds_burn_1000kW_hrr.csv").series(column)


def test_heat_release_is_read_in_watts(log):
    assert log("fds_burn_1000kW_hrr.csv").series("HRR", quantity="heat release").values[1] == 196147.76


def test_incredible_column_is_refused(log):
    with pytest.raises(DeadChannelError, match="not credible"):
        log("nist_CampSwift_13EFBP.csv").series("Temperature_C")


def test_faulty_channels_are_reported_and_spare_the_rest(log):
    nist = log("nist_E119_Compartment_Test_3.csv")
    assert nist.series("TC1").warnings == ()
    assert "no reading in rows 310 to 320" in nist.series("BeamTC5").warnings[0]
    assert nist.series("BeamTC8").looks_dead
    open_circuit = log("usn_Hawaii_Test_06.csv").series("S1")
    assert open_circuit.missing > 0
    assert open_circuit.values.max() < 1000
