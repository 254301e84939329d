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
