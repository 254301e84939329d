"""Thickness tables: reading a manufacturer's, and writing one."""

import numpy as np
import pytest

from tests.command import stratherm
from tests.stratherm.subjects.designs import EXAMPLES, PARAMETRIC, example, member, saved
from thermal.logs.thickness_table import read_thickness_table

FIRETEX = EXAMPLES.parent / "stratherm" / "examples" / "firetex-fx2000.csv"


def from_table(minutes=60, factor=125, critical=650, **keys):
    protection = {"table": str(FIRETEX), **keys}
    return member(minutes, section_factor=factor, critical_temperature=critical, protection=protection)


@pytest.mark.parametrize(
    ("minutes", "factor", "critical", "thickness"),
    [
        (60, 125, 650, 0.986),
        (60, 125.1, 650, 1.026),
        (60, 125, 649, 1.132),
        (31, 125, 650, 0.986),
        (15, 20, 1000, 0.3),
    ],
)
def test_a_maker_s_table_is_read_on_the_safe_side(minutes, factor, critical, thickness):
    verdict = from_table(minutes, factor, critical).check()
    assert (verdict.passes, verdict.figures["required_thickness_mm"]) == (True, thickness)


def test_a_thickness_is_checked_against_the_cell():
    assert [from_table(thickness_mm=mm).check().passes for mm in (0.985, 0.986)] == [False, True]


@pytest.mark.parametrize(
    ("case", "message"),
    [
        (lambda: from_table(minutes=90), "ends at 60 min"),
        (lambda: from_table(factor=301), "ends at a section factor of 300"),
        (lambda: from_table(critical=340), "starts at 350"),
        (lambda: from_table(factor=200, critical=400), "is blank"),
        (lambda: from_table(table="nowhere.csv"), "no such file"),
        (lambda: from_table().replace({"fire.curve": "hydrocarbon"}), "its own standard fire"),
    ],
)
def test_what_a_maker_s_table_does_not_cover_is_refused(case, message):
    with pytest.raises(ValueError, match=message):
        case().check()


def test_a_mistyped_cell_is_not_trusted(tmp_path):
    (tmp_path / "maker.csv").write_text(FIRETEX.read_text().replace(",0.986,", ",0.098,"))
    with pytest.raises(ValueError, match="typing error"):
        from_table(table=str(tmp_path / "maker.csv")).check()


def test_a_maker_s_table_gives_no_temperatures():
    with pytest.raises(ValueError, match="no temperatures"):
        from_table().solve()


def test_the_command_reproduces_the_published_tables(tmp_path):
    options = ["--minutes", "30,60", "--section-factors", "70:300:5", "--temperatures", "350:850:50"]
    assert stratherm("table", EXAMPLES / "coated-tube.toml", *options, "--out", tmp_path).status == 0
    ours, published = (
        read_thickness_table(tmp_path / "thickness.csv").thickness,
        read_thickness_table(FIRETEX).thickness,
    )
    both = np.isfinite(ours + published)
    assert ours[both] == pytest.approx(published[both], rel=0.02)
    # Only a cell within 2 % of the greatest thickness may be blank in one and not in the other.
    assert (np.fmax(ours, published)[np.isnan(ours) != np.isnan(published)] > 0.98 * 2.981e-3).all()


def test_a_table_for_a_natural_fire_agrees_with_single_checks(tmp_path):
    case = member(60, section_factor=150, critical_temperature=500, protection={"material": "board-gypsum"})
    case = case.replace({"fire": PARAMETRIC})
    options = ["--section-factors", "250,150", "--temperatures", "500,600"]
    assert stratherm("table", saved(case, tmp_path), *options, "--out", tmp_path).status == 0
    table = read_thickness_table(tmp_path / "thickness.csv").thickness
    assert 1e3 * table[0, 0] == pytest.approx(case.check().figures["required_thickness_mm"])
    assert table[0, 1] < table[0, 0] < table[1, 0]


def test_cells_outside_a_paint_s_range_are_blank_with_the_reason(tmp_path):
    options = ["--section-factors", "200,400", "--temperatures", "300,650", "--minutes", "60,90"]
    ran = stratherm("table", saved(example("coated-tube"), tmp_path), *options, "--out", tmp_path)
    assert ran.status == 0
    assert np.isfinite(read_thickness_table(tmp_path / "thickness.csv").thickness).sum() == 1
    assert ran.err.count("left blank") >= 3


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("brochure-1", [], "needs a [member]"),
        ("coated-tube", ["--minutes", "an hour"], "FIRST:LAST:STEP"),
        ("coated-tube", ["--temperatures", "400:500:0"], "FIRST:LAST:STEP"),
        ("coated-tube", ["--temperatures", "nan"], "from 100 to 1200"),
        ("coated-tube", ["--section-factors", "1:2000:1e-9"], "1 to 2000 values"),
        ("coated-tube", ["--section-factors", "1:2000:1", "--minutes", "30,60"], "number of cells"),
    ],
)
def test_a_bad_request_is_refused(tmp_path, name, options, message):
    ran = stratherm("table", EXAMPLES / f"{name}.toml", *options, "--out", tmp_path)
    assert ran.status == 2
    assert message in ran.err
