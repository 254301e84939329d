"""Outlines against the catalogue, and fibres against closed forms."""

import json
from dataclasses import replace

import numpy as np
import pytest
import shapely

from materials import InputError, strength
from stratherm.casefile.sections import member_section, pile_section, sheet_piles
from stratherm.mechanics import outlines
from stratherm.mechanics.fibres import Fibres, plastic_moment


def steel(parts):
    return shapely.union_all([shapely.Polygon(polygon) for _, polygon in parts], grid_size=1e-9)


def test_every_pile_has_its_area_and_second_moment_and_then_its_plastic_modulus():
    for pile in sheet_piles():
        outline, middle = outlines.pile_outline(pile), pile.height / 2
        whole = steel(outline.parts)
        assert whole.geom_type == "Polygon" and not whole.interiors, pile.name
        assert whole.symmetric_difference(shapely.Polygon([*outline.front, *outline.back[::-1]])).area < 1e-8
        area, _, second = outlines.moments(np.array(whole.exterior.coords) - (0, middle)) / pile.width
        assert (area, second) == pytest.approx((pile.area, pile.second_moment), rel=1e-4), pile.name
        upper = whole & shapely.box(-1, middle, 2, 2)
        modulus = 2 * upper.area * (upper.centroid.y - middle) / pile.width
        assert modulus == pytest.approx(pile.plastic_modulus, rel=0.007), pile.name


@pytest.mark.parametrize("name", ["AZ 26", "AZ 13", "PU 6"])
def test_the_outline_is_that_of_the_reference_solutions(shared, name):
    reference = json.loads((shared / "cases" / "cross-sections.json").read_text())["geometry_mm"][name]
    parts = outlines.pile_outline(pile_section(name)).parts
    for key in ("exposed_flange", "web", "recessed_flange"):
        theirs = steel([(key, np.array(polygon) / 1e3) for polygon in reference["polygons"][key]])
        assert steel([part for part in parts if part[0] == key]).hausdorff_distance(theirs) < 1e-4


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"kind": None}, "needs the pile's kind"),
        ({"area": 0.011}, "per metre"),
        ({"height": 0.04}, "per metre"),
    ],
)
def test_figures_that_make_no_pile_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        outlines.pile_outline(replace(pile_section("AZ 26"), **change))


@pytest.mark.parametrize("name", ["AZ 26", "GU 16-400"])
@pytest.mark.parametrize("distance", [-0.3, -0.015, 0.002, 0.08])
def test_a_parallel_line_keeps_its_distance_from_mirror_to_mirror(name, distance):
    pile = pile_section(name)
    outline = outlines.pile_outline(pile)
    face = outline.back if distance > 0 else outline.front
    line = outlines.parallel(face, distance)
    assert (line[0, 0], line[-1, 0]) == (0, pile.width)
    assert shapely.distance(shapely.points(line), steel(outline.parts)) == pytest.approx(
        abs(distance), rel=0.08
    )


@pytest.mark.parametrize("name", ["IPE 300", "HEB 100", "SHS 120x8", "RHS 200x100x5", "CHS 168.3x6.3"])
def test_a_member_has_the_area_and_second_moment_of_its_formulas(name):
    shape = member_section(name)
    if name[:3] in ("IPE", "HEB"):
        contour, parts = outlines.i_outline(shape)
        found = outlines.moments(contour)
        assert steel(parts).symmetric_difference(shapely.Polygon(contour)).area < 1e-9
    else:
        found = np.subtract(*map(outlines.moments, outlines.tube_outline(shape)))
    assert found[[0, 2]] == pytest.approx([shape.area, shape.second_moment_y], rel=0.003)


def bar(temperature):
    level = np.linspace(-0.5, 0.5, 1001)[:-1] + 0.0005
    values = temperature(level)[None]
    return Fibres(level, 0 * level, np.full(1000, 0.001), np.zeros(1), values, values.max(axis=1))


@pytest.mark.parametrize("share", [0, 0.3, 0.9, 1.2])
def test_a_rectangle_has_the_parabola_of_moment_and_axial_load(share):
    fibres = bar(lambda level: 600 + 0 * level)
    assert fibres.moment_ratio(0.47 * share) == pytest.approx(0.47 * max(1 - share**2, 0), abs=1e-5)


def test_two_flanges_carry_the_weaker_one_s_force_times_their_distance():
    level, capacity = np.array([0.2, -0.2]), np.array([100.0, 30.0])
    assert plastic_moment(level, capacity) == pytest.approx(30 * 0.4)
    # With the weak flange pushed, 20 acts at the strong one, which lies 0.4 × 30/130 from the centroid.
    assert plastic_moment(level, capacity, 20) == pytest.approx(30 * 0.4 - 20 * 0.4 * 30 / 130)


def test_a_half_hot_rectangle():
    fibres = bar(lambda level: np.where(level < 0, 1200.0, 20.0))
    found = fibres.axial_ratio, fibres.moment_ratio(), fibres.stiffness_ratio(), fibres.shift
    assert np.ravel(found) == pytest.approx([1 / 2, 1 / 4, 1 / 8, 0.25], abs=1e-5)


def test_a_straight_gradient_bends_by_the_difference_of_strain_over_the_depth():
    assert bar(lambda level: 1000 + 100 * level).curvature == pytest.approx(2e-5 * 100)
    assert strength.thermal_strain([20, 320, 620, 800]) == pytest.approx([0, 4.008e-3, 8.736e-3, 0.011])
