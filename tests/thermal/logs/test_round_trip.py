"""One log written in many ways gives the same numbers back."""

import csv
import io
from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from thermal.logs import LogError, read_log

START = datetime(2024, 3, 25, 23, 50)
SCALES = {"°C": lambda c: c, "C": lambda c: c, "K": lambda c: c + 273.15, "°F": lambda c: 1.8 * c + 32}
CLOCKS = {
    "s": float,
    "min": lambda s: s / 60,
    "h": lambda s: s / 3600,
    "stopwatch": lambda s: f"{s // 3600:02}:{s // 60 % 60:02}:{s % 60:02}",
    **{
        form: lambda s, form=form: (START + timedelta(seconds=s)).strftime(form)
        for form in ("%H:%M:%S", "%Y-%m-%dT%H:%M:%S", "%d.%m.%Y %H:%M:%S", "%m/%d/%Y %I:%M:%S %p")
    },
}


@st.composite
def logs(draw):
    """Whole seconds, readings in °C with NaN for a gap, and the rows of cells that hold them."""
    steps = draw(st.lists(st.integers(1, 600), min_size=4, max_size=25))
    time = np.cumsum([0, *steps])
    hundredths = st.lists(st.integers(0, 130_000), min_size=len(steps), max_size=len(steps))
    gas = np.array([2050, *draw(hundredths)]) / 100
    gas[draw(st.lists(st.integers(1, len(steps) - 1), max_size=2))] = np.nan

    clock, unit = draw(st.sampled_from(list(CLOCKS))), draw(st.sampled_from(list(SCALES)))
    gap = draw(st.sampled_from(["", "NaN", "#DIV/0!", 9.91e37, -3.4e38]))
    names, units = ["Time", "Four é", "Load"], [clock if len(clock) < 4 else "", unit, "kN"]
    header = draw(
        st.sampled_from(
            [
                [names, units],
                [units, names],
                [names, [u and f"[{u}]" for u in units]],
                [[f"{n} ({u})" if u else n for n, u in zip(names, units, strict=True)]],
            ]
        )
    )
    body = [
        [CLOCKS[clock](t), gap if np.isnan(c) else SCALES[unit](c), 12.5]
        for t, c in zip(time.tolist(), gas.tolist(), strict=True)
    ]
    order = draw(st.permutations(range(3)))
    table = [[row[i] for i in order] for row in header + body]
    if draw(st.booleans()):
        table.insert(draw(st.integers(1, len(table))), [])
    title = draw(st.sampled_from([[], [["Essai 4, 2024"], []], [["Rate:", 1.0], ["Channels:", 2.0]]]))
    return time, gas, title + table


def assert_read_back(path, time, gas):
    series = read_log(path).series("Four é")
    assert series.time == pytest.approx(time[np.isfinite(gas)], abs=1e-4)
    assert series.values == pytest.approx(gas[np.isfinite(gas)], abs=1e-6)
    assert series.missing == np.isnan(gas).sum()


@settings(max_examples=250)
@given(
    logs(),
    st.sampled_from([",.", ",,", ";,", ";.", "\t.", "\t,"]),
    st.sampled_from(["{:.10g}", "{:.9E}", " {:.8f}"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_text(tmp_path_factory, log, marks, form, encoding, ending, quoting):
    time, gas, table = log
    text = io.StringIO()
    csv.writer(text, delimiter=marks[0], lineterminator=ending, quoting=quoting).writerows(
        [cell if isinstance(cell, str) else form.format(cell).replace(".", marks[1]) for cell in row]
        for row in table
    )
    path = tmp_path_factory.getbasetemp() / "round-trip.csv"
    path.write_bytes(text.getvalue().encode(encoding))
    assert_read_back(path, time, gas)


@given(logs())
def test_workbook(tmp_path_factory, log):
    time, gas, table = log
    book = openpyxl.Workbook()
    for row in table:
        book.active.append(row)
    path = tmp_path_factory.getbasetemp() / "round-trip.xlsx"
    book.save(path)
    assert_read_back(path, time, gas)


@settings(max_examples=250)
@given(
    st.lists(
        st.sampled_from([*'0123456789,,;;\t \n\n\n.:-/"', "Time", "(s)", "°C", "1e9", "NaN"]), max_size=80
    )
)
def test_any_text_gives_a_sound_series_or_a_refusal(tmp_path_factory, pieces):
    path = tmp_path_factory.getbasetemp() / "scrambled.csv"
    path.write_text("".join(pieces), encoding="utf-8")
    try:
        series = read_log(path).series(2, unit="C", time_unit="s")
    except LogError as error:
        assert str(error).startswith(str(path))
    else:
        assert (np.diff(series.time) > 0).all()
        assert np.isfinite(series.values).all()
