import numpy as np
import pytest

from thermal.logs.thickness_table import read_thickness_table

CLEAN = "resistance_min,section_factor,500,600\n30,100,0.495,0.338\n60,100,1.210,0.906\n60,200,,1.812\n"


def read(folder, text, encoding="utf-8"):
    (folder / "maker.csv").write_bytes(text.encode(encoding))
    return read_thickness_table(folder / "maker.csv")


def test_a_table_comes_in_si_with_nan_for_a_blank(tmp_path):
    table = read(tmp_path, CLEAN)
    assert table.duration.tolist() == [1800, 3600, 3600]
    assert table.section_factor.tolist() == [100, 100, 200]
    assert table.temperature.tolist() == [500, 600]
    np.testing.assert_allclose(table.thickness[-1], [np.nan, 1.812e-3])


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16", "utf-8-sig"])
def test_a_table_as_a_spreadsheet_saves_it_reads_the_same(tmp_path, encoding):
    text = (
        "Ap/V (1/m);Fire resistance;600 °C;500 °C;Remark\r\n"
        "200;R60;1,812;-;thick\r\n100;R 60;0,906;1,210;\r\n100;R30;0,338;0,495;\r\n"
    )
    assert read(tmp_path, text, encoding).rows() == [line.split(",") for line in CLEAN.splitlines()]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.906", "906", "row 3 of column '600'.*in mm"),
        ("0.906", "ask", "row 3 of column '600' holds 'ask'"),
        ("60,200", "60,100", "rows 3 and 4 are both"),
        ("60,200", ",200", "row 4 .* holds nothing"),
        (",600", ",500", "its own critical temperature"),
        ("section_factor", "size", "one column 'section_factor'"),
    ],
)
def test_a_faulty_table_is_refused_by_row_and_column(tmp_path, old, new, message):
    with pytest.raises(ValueError, match=message):
        read(tmp_path, CLEAN.replace(old, new))


@pytest.mark.parametrize(
    ("title", "usual"),
    [
        ("Thickness in inches", "mm"),
        ("DFT (mils)", "mm"),
        (",,Thickness (cm),", "mm"),
        ("Critical temperature °F", "°C"),
        ("Hp/A in 1/ft", "1/m"),
        ("Thickness in mm (1 mm is 39 mils)", None),
    ],
)
def test_a_table_in_other_units_is_refused(tmp_path, title, usual):
    path = tmp_path / "table.csv"
    text = "resistance_min,section_factor,500,550\n30,100,0.5,0.4\n30,200,1.0,0.8\n60,100,1.3,1.1\n"
    path.write_text(f"{title}\n{text}", encoding="utf-8")
    if usual is None:
        assert read_thickness_table(path).thickness[0, 0] == 0.0005
    else:
        with pytest.raises(ValueError, match=f"it must be in {usual}"):
            read_thickness_table(path)


BODY = "30,100,0.5,0.4\n30,200,1.0,0.8\n60,100,1.3,1.1\n"
NAMES = "resistance_min,section_factor,500,550"


@pytest.mark.parametrize(
    ("header", "usual"),
    [
        (f"Thickness in inches (1 in = 25.4 mm)\n{NAMES}", "mm"),
        (f"Coverage in kg/m2\n{NAMES}", "mm"),
        (f"Loadings for 1 mm primer; g/m²\n{NAMES}", "mm"),
        (f"Verbrauch l/m2\n{NAMES}", "mm"),
        (f"DFT µm\n{NAMES}", "mm"),
        (f"Thickness, in.\n{NAMES}", "mm"),
        (f"Wet film thickness (mm)\n{NAMES}", "mm"),
        (f"{NAMES}\nmin,1/m,in,", "mm"),
        (f"{NAMES}\nmin,1/m,kg·m⁻²,", "mm"),
        (f"Steel in deg F\n{NAMES}", "°C"),
        ("resistance_min,Section factor W/D,500,550", "1/m"),
        ("resistance_min,Section factor (A/P),500,550", "1/m"),
        ("rating_h,section_factor,500,550", "min"),
        (f"{NAMES}\nhr,1/m,mm,mm", "min"),
    ],
)
def test_no_other_unit_is_read_as_the_usual_one(tmp_path, header, usual):
    with pytest.raises(ValueError, match=f"it must be in {usual}"):
        read(tmp_path, f"{header}\n{BODY}")


@pytest.mark.parametrize(
    ("body", "words"),
    [("30,100,0.024,0.020\n60,100,0.047,0.039\n", "inches"), ("1,100,0.5,0.4\n2,100,1,0.8\n", "in minutes")],
)
def test_values_give_away_a_unit_that_is_not_stated(tmp_path, body, words):
    with pytest.raises(ValueError, match=words):
        read(tmp_path, f"{NAMES}\n{body}")


@pytest.mark.parametrize(
    "header",
    [
        "resistance_min,section_factor,5.00E+02,5.50E+02",
        f"{NAMES}\nmin,1/m,mm,",
        f",,Thickness (mm),\n{NAMES}",
        "Fire resistance (min),Section factor (m-1),Critical temperature (°C),\n,,500,550",
        ",,500 °C,550 °C\nPeriod,Hp/A,DFT in mm,",
        f"Fire resistance in minutes, by section factor in m-1\n{NAMES}",
    ],
)
def test_headings_in_merged_cells_or_scientific_form(tmp_path, header):
    table = read(tmp_path, f"{header}\n{BODY}")
    assert table.temperature.tolist() == [500, 550]
    assert table.duration.tolist() == [1800, 1800, 3600]
    assert (1e3 * table.thickness).ravel() == pytest.approx([0.5, 0.4, 1.0, 0.8, 1.3, 1.1])


@pytest.mark.parametrize(
    ("title", "fire"),
    [
        ("Beams for external use", None),
        ("Cellulosic fire to BS 476-21", "iso834"),
        ("Standard fire", "iso834"),
        ("Hydrocarbon fire to BS 476-20 Appendix D", "hydrocarbon"),
        ("Modified hydrocarbon curve", "hcm"),
        ("Cellulosic: ASTM E119 / UL 263", "astm-e119"),
        ("UL 1709 rapid rise", "UL 1709"),
        ("Jet fire", "Jet fire"),
        ("ISO 834 and hydrocarbon", "hydrocarbon and iso834"),
    ],
)
def test_a_table_tells_its_fire_and_what_was_read(tmp_path, title, fire):
    table = read(tmp_path, f"{title}\n{NAMES}\n{BODY}")
    assert table.fire == fire
    assert [line.code for line in table.warnings] == ["file-read"]
    assert "in mm, up to 1.3, for 30 to 60 min, 100 to 200 1/m and 500 to 550 °C" in table.warnings[0]


@pytest.mark.parametrize("end", ["", "\n"])
@pytest.mark.parametrize(
    "footer",
    [
        "Cellulosic fire",
        "\nNotes:,,,\n1) R60 needs a primer,,,\n,Cellulosic fire, 3 sides",
        "Cellulosic,2024",
    ],
)
def test_text_under_a_table_is_a_note(tmp_path, footer, end):
    table = read(tmp_path, CLEAN + footer + end)
    assert table.rows() == [line.split(",") for line in CLEAN.splitlines()]
    assert table.fire == "iso834"
    assert [line.code for line in table.warnings] == ["file-read"]


@pytest.mark.parametrize(
    ("footer", "message"),
    [
        ("All thicknesses in inches", "it must be in mm"),
        ("ninety,100,2.1,1.7\n", "row 5 .* holds 'ninety'"),
        ("R90,ask,ask,ask\n", "row 5 .* holds 'ask'"),
        ("Columns\n90,100,2.1,1.7\n", "row 5 .* holds 'Columns'"),
    ],
)
def test_a_note_hides_neither_a_unit_nor_a_faulty_row(tmp_path, footer, message):
    with pytest.raises(ValueError, match=message):
        read(tmp_path, CLEAN + footer)
