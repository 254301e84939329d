"""A small file in each layout. All the numbers are made up for these tests."""

import datetime

import openpyxl
import pytest

from thermal.logs import LogError, read_log

TIME, GAS = [0, 300, 600], [20, 576.5, 678.25]

LABVIEW = """LabVIEW Measurement\t
Writer_Version\t2
Separator\tTab
Decimal_Separator\t,
X_Columns\t{columns}
Date\t2024/03/05
Time\t10:15:00,25
***End_of_Header***\t

Channels\t1\t
Samples\t3\t
Y_Unit_Label\tDeg C\t
X0\t0,0E+0\t
Delta_X\t300,000000\t
***End_of_Header***\t\t
X_Value\tFour\tComment
"""
BENCHLINK = """Name:,Furnace run
Acquisition Date:,6/03/2023 12:03:09
Total Channels:,2
Channel,Name,Function,Range,Resolution
103,,Temp (Type K),None,C
104,,Temp (Type K),None,C
Scan Control:,Start Action:,Immediately
Scan,Time,103 (C),Alarm 103,104 (C),Alarm 104
1,6/03/2023 12:03:09:378,20,0,-9.9E+37,0
2,6/03/2023 12:08:09:378,576.5,0,-9.9E+37,0
3,6/03/2023 12:13:09:378,678.25,0,-9.9E+37,0
"""
LAYOUTS = {
    "fds": (
        's,C,kW\nTime,"gas","HRR"\n 0.0E+000, 2.0E+001, 0\n 3.0E+002, 5.765E+002, 1\n 6E2, 678.25, 2\n',
        "gas",
    ),
    "cfast": (
        "Time,ULT_1,HGT_1\nSimulation Time,Upper Layer Temperature,Layer Height\nTime,Room,Room\ns,C,m\n"
        "0,20,3\n300,576.5,2\n600,678.25,1\n",
        "ULT_1",
    ),
    "old cfast": ("Time,ULT_1,\ns,C,\n0.0,0.2E+02,\n300,.5765E+03,\n600,678.25,\n", "ULT_1"),
    "ozone": (
        "      Time    T Upper    T Lower\n     [sec]        [C]        [C]\n"
        "         0       20.0       20.0\n"
        "       300      576.5       31.0\n       600     678.25       44.0\n",
        "T Upper",
    ),
    "safir": ("   0.   20.\n 300.  576.5\n 600.  678.25\n", None),
    "toa5": (
        '"TOA5","Lab","CR1000"\n"TIMESTAMP","RECORD","Gas"\n"TS","RN","Deg C"\n"","","Smp"\n'
        '"2024-03-05 23:55:00",1,20\n"2024-03-05 23:57:30",2,"NAN"\n"2024-03-06 00:00:00",3,576.5\n'
        '"2024-03-06 00:05:00",4,678.25\n',
        "Gas",
    ),
    "labview": (LABVIEW.format(columns="One") + "0,0\t20,0\tlit\n300,0\t576,5\n600,0\t678,25\n", "Four"),
    "labview without times": (LABVIEW.format(columns="No") + "\t20,0\n\t576,5\n\t678,25\n", "Four"),
    "benchlink": (BENCHLINK, "103"),
    "title and blank rows": (
        "Furnace test 12;;\n;;\nOperator:;A. B.;\n\nZeit;Ofen;\nmin;°C;\n0;20;\n\n5;576,5;\n10;678,25;\n;;\n",
        "ofen",
    ),
    "time last": ("Gas [K]\tt [s]\n293.15\t0\n849.65\t300\n951.4\t600\n", None),
    "comment lines": ("# made up\n# time_s gas_degC\n0 20\n300 576.5\n600 678.25\n", None),
    "hash in a name": ("Time (s),TC #1 (°C),TC #2 (°C)\n0,1,20\n300,#DIV/0!,576.5\n600,3,678.25\n", "TC #2"),
    "excel separator line": ("sep=;\nt (s);T (°C)\n0;20\n300;576.5\n600;678.25\n", None),
    "newest first": ("t (s),T (°C)\n600,678.25\n300,576.5\n0,20\n", None),
    "date and time apart": (
        "Date;Time;T (°C)\n31.12.2023;23:55:00;20\n01.01.2024;00:00:00;576,5\n01.01.2024;00:05:00;678,25\n",
        None,
    ),
    "twelve-hour clock": ("Time,T (°C)\n11:55:00 AM,20\n12:00:00 PM,576.5\n12:05:00 PM,678.25\n", None),
    "clock past midnight": ("Time,T (°C)\n23:55:00,20\n00:00:00,576.5\n00:05:00,678.25\n", None),
}


@pytest.mark.parametrize("name", LAYOUTS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_each_layout_gives_the_same_fire(written, name, encoding):
    text, column = LAYOUTS[name]
    series = written(text, encoding).series(column)
    assert series.time.tolist() == pytest.approx(TIME)
    assert series.values.tolist() == pytest.approx(GAS)


def test_digitised_curves_each_have_their_own_times(written):
    log = written(
        "Steel,,Soil,\nX,Y,X,Y\n0,20,0,20\n10,300,30,60\n20.2,510,60,100\n20,500,,\n40,700,,\n60,800,,\n"
    )
    steel, soil = (log.series(name, time_unit="min", unit="C") for name in ("Steel", "Soil"))
    assert (steel.time / 60).tolist() == pytest.approx([0, 10, 20, 20.2, 40, 60])
    assert steel.values.tolist() == [20, 300, 500, 510, 700, 800]
    assert "steps back a little in row 6" in steel.warnings[0]
    assert (soil.time.tolist(), soil.values.tolist(), soil.warnings) == ([0, 1800, 3600], [20, 60, 100], ())


@pytest.mark.parametrize("last", ["60,800,70,100", "60,800,,"])
@pytest.mark.parametrize(
    "header",
    [
        "Steel,,Soil,",
        "Steel,,Soil",
        ",Steel,,Soil",
        "Steel (°C),,Soil (°C),",
        "Steel,,Soil,\nmin,°C,min,°C",
        "Steel,Steel,Soil,Soil",
        "Steel X,Steel Y,Soil X,Soil Y",
        "steel_time,steel_temp,soil_time,soil_temp",
        "Steel (min),Steel (°C),Soil (min),Soil (°C)",
    ],
)
def test_a_name_over_a_pair_of_columns_means_its_readings(written, header, last):
    log = written(f"{header}\n0,20.5,6,21\n10,300,30,60\n20,500,50,90\n{last}\n")
    soil = log.series("soil", time_unit="min", unit="C")
    assert (soil.time[:3].tolist(), soil.values[:3].tolist()) == ([360, 1800, 3000], [21, 60, 90])
    assert [log.role(column)[0] for column in (1, 2, 3, 4)] == ["time", "temperature"] * 2


def test_pairs_are_not_guessed(written):
    reversed_pair = written("Steel (°C),Steel (min)\n0,0\n300,10\n500,20\n").series(1)
    assert reversed_pair.values.tolist() == [0, 300, 500]
    with pytest.raises(LogError, match="could be timed by"):
        written("a,b,c,d\n0,20,0,21\n10,300,30,60\n20,500,50,90\n").series("d", time_unit="min")


def test_thousands_separators(written):
    for text in ('t (s),T (°C)\n0,20.5\n"1,200","1,010.5"\n', "t (s);T (°C)\n0;20,5\n1.200;1.010,5\n"):
        series = written(text).series()
        assert (series.time[-1], series.values[-1]) == (1200, 1010.5)


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize(
    "cell",
    [
        lambda s: s,
        lambda s: datetime.timedelta(seconds=s),
        lambda s: datetime.time(9, s // 60),
        lambda s: datetime.datetime(2024, 3, 5, 23, 55) + datetime.timedelta(seconds=s),
    ],
)
def test_a_workbook_with_a_cover_sheet(tmp_path, cell):
    rows = [["Test 12"], [], [None, "Time (s)", "Gas (°C)"]]
    rows += [[None, cell(time), gas] for time, gas in zip(TIME, GAS, strict=True)]
    series = read_log(workbook(tmp_path / "log.xlsx", Cover=[["About"]], Data=rows)).series("Gas")
    assert (series.time.tolist(), series.values.tolist()) == (TIME, GAS)


def test_of_several_sheets_one_must_be_named(tmp_path):
    def rows(peak):
        return [["t (s)", "T (°C)"], [0, 20], [60, peak]]

    path = workbook(tmp_path / "log.xlsx", First=rows(100), Second=rows(200))
    with pytest.raises(LogError, match="set sheet to one of 'First', 'Second'"):
        read_log(path)
    assert read_log(path, sheet="second").series().values[-1] == 200
    with pytest.raises(LogError, match="no sheet 'Third'"):
        read_log(path, sheet="Third")


def test_a_table_needs_no_time(written):
    log = written("Section factor;350;400\n60;0,300;0,300\n200;;1,578\n")
    assert log._table.columns[2].cells()[-2:] == [0.3, 1.578]
    assert log._table.columns[1].cells()[-1] is None
