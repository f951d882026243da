import numpy as np
import pytest

from headscarp.solver.account import QuestionError
from headscarp.solver.errors import InputError
from headscarp.solver.tables.choices import Choices
from headscarp.solver.tables.rain.rain_table import read_rain

STORM = [(2, 3.6), (1, 21.6), (3, 0), (2, 7.2)]


@pytest.fixture
def read(tmp_path):
    def read(text, **choices):
        (tmp_path / "rain.csv").write_text(text)
        return read_rain(tmp_path / "rain.csv", Choices(**choices))

    return read


@pytest.mark.parametrize(
    "text",
    [
        "duration,intensity\n2,3.6\n1,21.6\n3,0\n2,7.2",
        "hours,mm/h\n2,3.6\n1,21.6\n3,0\n2,7.2",
        "2,3.6\n1,21.6\n3,0\n2,7.2",
        "Storm of May\nRain;Dauer\nmm;min\n7,2;120\n21,6;60\n0;180\n14,4;120",
        "period,duration (h),rainfall (mm/hr)\n3,3,0\n1,2,3.6\n4,2,7.2\n2,1,21.6",
        "start,end,rain_mm\n6,8,14.4\n0,2,7.2\n2,3,21.6",
        "from,to,intensity\n2020-05-01 22:00,2020-05-02 00:00,3.6\n2020-05-02 00:00,2020-05-02 01:00,21.6\n"
        "2020-05-02 04:00,2020-05-02 06:00,7.2",
        "time (h),cumulative (mm)\n2,7.2\n3,28.8\n6,28.8\n8,43.2",
        "time (h),cumulative (mm)\n0,0\n2,7.2\n3,28.8\n6,28.8\n8,43.2",
    ],
)
def test_layouts_of_one_storm(read, text):
    periods = read(text).periods
    assert np.array(periods[-4:]) == pytest.approx(np.array(STORM))
    assert all(rain == 0 for _, rain in periods[:-4])


@pytest.mark.parametrize(
    "text",
    [
        "timestamp,precipitation (mm)\n2020-05-14 00:00,2\n2020-05-13 23:30,1\n2020-05-14 00:30,3",
        "date,time,rain (mm)\n13/05/2020,23:30,1\n14/05/2020,00:00,2\n14/05/2020,00:30,3",
        "time,rain (mm)\n2020-10-25T02:30+02:00,1\n2020-10-25T02:00+01:00,2\n2020-10-25T02:30+01:00,3",
        "time,rain (mm)\n23:30,1\n00:00,2\n00:30,3",
        "time,rain (mm)\n13.30,1\n14.00,2\n14.30,3",
        "minutes,rain (mm)\n30,1\n60,2\n90,3",
    ],
)
def test_a_gauge_s_depths_become_intensities(read, text):
    rain = read(text)
    assert (rain.periods, rain.warnings) == (((0.5, 2), (0.5, 4), (0.5, 6)), ())


def test_uneven_times_are_explained(read):
    assert "end of its row's period" in read("time (h),rain (mm)\n1,1\n2,1\n5,1").warnings[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("duration,rain\n2,5", r"needs its unit"),
        ("duration,intensity\n2,-5", "line 2.*no possible rain"),
        ("duration,intensity\n0,1", "no length"),
        ("start,end,intensity\n0,2,1\n1,3,1", "line 3.*overlaps"),
        ("duration,intensity\n2,-\n1,-99", "line 2.*no value"),
        ("duration,intensity\n1,3000", "impossible"),
        ("time (h),rain (mm)\n1,0\n2,20-30\n3,4\n4,0", "line 3"),
        ("elapsed (min),rain (mm)\n0:30,1\n1:00,5\n1:30,2", "minutes and seconds"),
        ("elapsed (mm:ss),rain (mm)\n05:00:00,1\n10:00:00,5", "minutes and seconds"),
        ("time (h),rain (mm)\n1,0\n2,8\ntime (h),rain (in)\n3,0.4\n4,0", "line 4.*another unit"),
        ("time (h),rain\n1,0\n2,80\n3,4\n\nRain is in tenths of a millimetre", "a note says"),
        ("duration,wind\n2,1", "no column of rain"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


DEPTHS = [0, 4, 18, 9, 2.5, 0]
HOURLY = [(1, depth) for depth in DEPTHS]
NIGHT = ["2021-12-31 22:00", "2021-12-31 23:00", *(f"2022-01-01 0{hour}:00" for hour in range(4))]
DAYS = [stamp[:10] for stamp in NIGHT]
HOURS = [22, 23, 0, 1, 2, 3]
TOTALS = np.cumsum(DEPTHS)


def table(header, *columns):
    return "\n".join(filter(None, [header, *(",".join(map(str, row)) for row in zip(*columns))]))


def gauge(header, *columns):
    return table(f"time,{header}", NIGHT, *columns)


def at_hours(day, hours, depths=DEPTHS):
    return table("time,rain (mm)", [f"{day} {hour:02}:00" for hour in hours], depths)


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("date,time", (DAYS, [f"{hour:02}00" for hour in HOURS])),
        ("date,time", (DAYS, [100 * hour for hour in HOURS])),
        ("date,time (hrs)", (DAYS, [f"{hour:02}00" for hour in HOURS])),
        ("date,time", (DAYS, [f"{hour:02}0000" for hour in HOURS])),
        ("date,time", (DAYS, [f"{hour / 24:.6f}" for hour in HOURS])),
        ("date,time", (DAYS, ["10 PM", "11 PM", "12 AM", "1 AM", "2 AM", "3 AM"])),
        ("date,time,half", (DAYS, [f"{(hour - 1) % 12 + 1}:00" for hour in HOURS], ["PM"] * 2 + ["AM"] * 4)),
        ("Elapsed (mm:ss)", ([f"{60 * hour}:00" for hour in range(1, 7)],)),
        ("Time (d:hh:mm)", ([f"{hour // 24}:{hour % 24:02}:00" for hour in range(22, 28)],)),
        ("date,hour", (DAYS[:1] * 3 + DAYS[3:], [22, 23, 24, 1, 2, 3])),
        ("date,time", (DAYS[:1] * 3 + DAYS[3:], [f"{hour}:00" for hour in HOURS])),
        ("date,time", ([day.replace("-", "") for day in DAYS], [f"{hour}h00" for hour in HOURS])),
        ("time", ([f"{hour:02}00" for hour in HOURS],)),
        ("hour", (HOURS,)),
        ("time", ([1640988000 + 3600 * hour for hour in range(6)],)),
        ("epoch (ms)", ([1640988000000 + 3600000 * hour for hour in range(6)],)),
        ("time", ([f"{44561 + (22 + hour) / 24:.5f}" for hour in range(6)],)),
        ("MESS_DATUM", ([stamp[:13].replace("-", "").replace(" ", "") for stamp in NIGHT],)),
        ("valid", (NIGHT,)),
        ("Date", ([f"24/03/{15 + (hour < 9)} {hour:02}:00" for hour in HOURS],)),
        ("Date (yy/mm/dd)", ([stamp[2:].replace("-", "/") for stamp in NIGHT],)),
        ("time", (["03/04/2021 22:00", "03/04/2021 23:00", *(f"03/05/2021 0{hour}:00" for hour in range(4))],)),
        ("Year,Month,Day,Hour", ([2021] * 2 + [2022] * 4, [12] * 2 + [1] * 4, [31] * 2 + [1] * 4, HOURS)),
        ("YYYY,MM,DD,HH", ([2021] * 2 + [2022] * 4, [12] * 2 + [1] * 4, [31] * 2 + [1] * 4, HOURS)),
        ("Month,Day,Hour,Minute", (["Dec"] * 2 + ["Jan"] * 4, [31] * 2 + [1] * 4, HOURS, [30] * 6)),
        ("Year,DOY,Time", ([2021] * 2 + [2022] * 4, [365] * 2 + [1] * 4, [100 * hour for hour in HOURS])),
        ("Day,Hour", ([1] * 2 + [2] * 4, HOURS)),
        ("Day,Hour", ([30] * 2 + [1] * 4, HOURS)),
        ("Day,Time", (["Fri"] * 2 + ["Sat"] * 4, [f"{hour}:00" for hour in HOURS])),
        ("date,time", ([DAYS[0], "", DAYS[2], "", "", ""], [f"{hour}:00" for hour in HOURS])),
        ("date,time", (DAYS[:1] * 3 + DAYS[3:], [f"{(hour - 1) % 24:02}:00-{hour:02}:00" for hour in HOURS])),
        ("time", ([f"2022-11-06 0{hour}:00 {'PDT' if at < 2 else 'PST'}" for at, hour in enumerate("011234")],)),
    ],
)
def test_every_clock_gives_the_same_six_hours(read, header, columns):
    text = table(f"{header},rain (mm)", *columns, DEPTHS)
    assert np.array(read(text).periods) == pytest.approx(np.array(HOURLY))


@pytest.mark.parametrize(
    "text",
    [
        gauge('Rain (")', np.divide(DEPTHS, 25.4)),
        gauge("Rain (ins)", np.divide(DEPTHS, 25.4)),
        gauge("Rain (0.1 mm)", np.multiply(DEPTHS, 10)),
        gauge("Rain (1/100 in)", np.divide(DEPTHS, 0.254)),
        gauge("Rain (mm/10 min)", np.divide(DEPTHS, 6)),
        gauge("Rain_mm_Tot", DEPTHS),
        gauge("rain", np.divide(DEPTHS, 25.4)) + "\n\nRainfall is in inches",
        table("TOA5,Hill,CR300\nTIMESTAMP,Rain_Tot\nTS,inch\n,Tot", NIGHT, np.divide(DEPTHS, 25.4)),
        gauge('"Rain, in (LGR S/N: 7, SEN S/N: 12)"', np.divide(DEPTHS, 25.4)),
        gauge("rain (mm)", [0, 4, "1.8 cm", 9, "2.5mm", 0]),
        gauge("rain", [f"{depth / 10} cm" for depth in DEPTHS]),
        gauge("rain,unit", np.divide(DEPTHS, 25.4), ["in"] * 6),
        "Hourly rainfall in inches\n" + gauge("rain", np.divide(DEPTHS, 25.4)),
        gauge("rain (mm)", ["T", *DEPTHS[1:]]),
        gauge("Depth (mm),Rain flag,Snow (mm),Rainfall (mm)", [420] * 6, [1] * 6, [3] * 6, DEPTHS),
        gauge("cumulative (mm)", 870 + TOTALS),
        gauge("Accumulated rain (in)", 3.5 + TOTALS / 25.4),
        gauge("rain (mm),cumulative (mm)", DEPTHS, 12 + TOTALS),
    ],
)
def test_every_amount_gives_the_same_rain(read, text):
    rain = read(text)
    assert (np.array(rain.periods), rain.warnings) == (pytest.approx(np.array(HOURLY)), ())


@pytest.mark.parametrize(
    ("text", "named"),
    [
        *((gauge("rain (mm)", [*DEPTHS[:5], mark]), "line 7") for mark in ("", -99, -9999, 999.9, "M", "***", 850)),
        (gauge("cumulative (mm)", [*TOTALS[:5], TOTALS[5] - 0.2]), "line 7"),
        (gauge("cumulative (mm)", [300, 304, 322, 9, 11.5, 11.5]), "line 5"),
        (gauge("rain (mm)", 870 + TOTALS), "running total"),
        *(
            (gauge("rain (mm)", [0, 4, cell, 9, 2.5, 0]), "line 4")
            for cell in ("18E", "18 *", "[18]", "Est. 18", "18 (est.)")
        ),
        (gauge("rain (mm)", [f"{depth}s" for depth in DEPTHS]), "flagged"),
        (gauge("rain", DEPTHS), "mm were assumed"),
        (table("", NIGHT, DEPTHS), "mm were assumed"),
        (gauge("rain (mm)", DEPTHS) + f"\n{NIGHT[2]},18", "line 8"),
        (gauge("rain (mm)", DEPTHS) + "\nMaximum,18", "line 8"),
        (gauge("rain (mm)", DEPTHS).replace("2022-01-01 01", "2002-01-01 01"), "line 5"),
        (at_hours("2022-11-06", [0, 1, 1, 2, 3, 4]), "back an hour"),
        (at_hours("2022-03-27", [0, 1, 3, 4, 5, 6]), "forward an hour"),
    ],
)
def test_an_odd_row_or_an_assumption_is_named_and_the_storm_is_the_same(read, text, named):
    rain = read(text)
    assert np.array(rain.periods) == pytest.approx(np.array(HOURLY))
    assert named in " ".join(rain.warnings)


def test_a_counter_s_lost_reading_shares_the_next_rise(read):
    for lost in ("", 0, 5000):
        periods = read(gauge("cumulative (mm)", [300, 304, lost, 331, 333.5, 333.5])).periods
        assert [rate for _, rate in periods] == [0, 4, 13.5, 13.5, 2.5, 0]


def test_hours_without_a_row_are_dry(read):
    rain = read(at_hours("2022-06-01", [1, 2, 3, 17, 18], [1, 2, 1, 45, 5]))
    assert rain.periods == ((1, 1), (1, 2), (1, 1), (13, 0), (1, 45), (1, 5))
    assert "13 h, before line 5" in rain.warnings[0]
    assert read("date,hour,rain (mm)\n2022-06-01,1,0\n2022-06-01,2,6\n2022-06-01,3,1\n2022-06-02,4,9").periods[3:] == (
        (24, 0),
        (1, 9),
    )
    spans = read("time,duration (h),rain (mm)\n2022-06-01 01:00,1,3\n2022-06-01 09:00,2,40")
    assert spans.periods == ((1, 3), (6, 0), (2, 20))


def test_a_gauge_that_changes_its_interval_has_no_gaps(read):
    times = ["01:00", "02:00", "03:00", "04:00", "04:15", "04:30", "04:45", "05:00", "05:15"]
    periods = read(table("time,rain (mm)", times, [0, 2, 3, 4, 1, 2, 1, 1, 0])).periods
    assert periods[:5] == ((1, 0), (1, 2), (1, 3), (1, 4), (0.25, 4))


@pytest.mark.parametrize(
    ("text", "periods"),
    [
        ("duration,intensity\n5,2\n5,8\n5,3", [(5, 2), (5, 8), (5, 3)]),
        ("duration,intensity\n360,0.2", [(360, 0.2)]),
        ("start,end,intensity\n0,2,3\n5,6,1", [(2, 3), (3, 0), (1, 1)]),
        ("time,rain (mm)\n48,24\n96,96\n144,48", [(48, 0.5), (48, 2), (48, 1)]),
        ("1,2\n3,5\n2,1", [(1, 2), (3, 5), (2, 1)]),
    ],
)
def test_hours_with_no_unit_are_read_where_the_values_bear_them_out(read, text, periods):
    rain = read(text)
    assert rain.periods == tuple(periods)
    assert "hours" in rain.warnings[0]


@pytest.mark.parametrize("text", ["duration,intensity\n10,20\n10,80\n10,30", "start,end,intensity\n0,5,3\n10,15,1"])
def test_times_that_may_well_be_minutes_are_a_question(read, text):
    with pytest.raises(QuestionError, match='"min"'):
        read(text)


def test_a_tip_holds_the_rain_since_the_last(read):
    times = ["10:00", "10:06", "10:09", "10:10", "10:10", "10:12", "10:24"]
    periods = read(table("time,rain (mm)", times, [0.2] * 7)).periods
    assert [rate for _, rate in periods] == pytest.approx([2, 2, 4, 24, 6, 1])


@pytest.mark.parametrize(
    ("text", "role", "answer"),
    [
        (gauge("Rain A (mm),Rain B (mm)", [1] * 6, DEPTHS), "rain", {"columns": {"rain": "Rain B (mm)"}}),
        (gauge("Rain rate (mm/h),Rain (mm)", TOTALS, DEPTHS), "rain", {"columns": {"rain": "Rain (mm)"}}),
        (gauge("Depth (m),G1 (mm)", [0.04] * 6, DEPTHS), "rain", {"columns": {"rain": "G1 (mm)"}}),
        (gauge("Rain (tips)", np.multiply(DEPTHS, 2)), "rain", {"units": {"rain": "0.5 mm"}}),
        (gauge("Rain (in)", DEPTHS), "rain", {"units": {"rain": "mm"}}),
        (gauge("Rain (mm)", TOTALS), "rain", {"units": {"rain": "mm, total from 0"}}),
        (gauge("Cumulative (mm)", 12 + TOTALS), "rain", {"units": {"rain": "mm, counter"}}),
        (table("time,rain (mm)", range(60, 420, 60), DEPTHS), "time", {"units": {"time": "min"}}),
        (table("time,rain (mm)", range(1300, 1900, 100), DEPTHS), "time", {"units": {"time": "hhmm"}}),
        (table("duration,rain (mm)", [60] * 6, DEPTHS), "duration", {"units": {"duration": "min"}}),
        (table("", range(1, 7), DEPTHS), "time", {"columns": {"time": "1"}}),
        (table("date,hr of day,rain (mm)", DAYS, HOURS, DEPTHS), "time", {"columns": {"time": "hr of day"}}),
        (table("time,site,rain (mm)", NIGHT * 2, "AAAAAABBBBBB", [1] * 6 + DEPTHS), "part", {"units": {"part": "B"}}),
    ],
)
def test_what_the_table_leaves_open_is_asked_and_can_be_answered(read, text, role, answer):
    with pytest.raises(QuestionError) as question:
        read(text)
    assert question.value.role == role
    assert question.value.candidates[0] in str(question.value)
    assert np.array(read(text, **answer).periods) == pytest.approx(np.array(HOURLY))


def test_wet_rows_with_no_neighbours_leave_their_length_open(read):
    text = at_hours("2022-06-01", [1, 5, 12], [3, 40, 2])
    with pytest.raises(QuestionError, match="how long a row lasts"):
        read(text)
    assert read(text, units={"step": "1 h"}).periods == ((1, 3), (3, 0), (1, 40), (6, 0), (1, 2))
    assert read(text, units={"step": "since the last row"}).periods[1] == (4, 10)


@pytest.mark.parametrize(
    "text",
    [
        gauge("Rain last 24h (mm)", [20, 24, 42, 40, 41, 35]),
        gauge("Max rain rate (mm/h)", DEPTHS),
        "duration (min),intensity (mm/h)\n5,150\n10,120\n30,70\n60,45",
        "time,rain (mm)\n2022-06-01 01:00,0\n2022-06-01 02:00,0.2\n2022-06-04 03:00,60",
        "time,rain (mm)\n2022-06-01 02:00,0.2\n2022-06-04 03:00,60",
        "day,rain (mm)\n1,4\n31,9\n2,0\n30,2",
    ],
)
def test_rain_that_may_not_be_that_of_its_row_s_period_is_asked_about(read, text):
    with pytest.raises(QuestionError):
        read(text)


def test_a_gauge_cannot_pass_the_world_s_records_but_a_design_storm_may(read):
    with pytest.raises(QuestionError, match="beyond the world's record"):
        read(gauge("rain (mm)", [250, 240, 260, 230, 250, 240]))
    assert "record" in read("duration (h),intensity (mm/h)\n48,1\n12,324").warnings[0]


def test_the_account_gives_the_storm_and_its_columns(read):
    assert str(read(gauge("Rain (mm),Wind", DEPTHS, [3] * 6)).account) == (
        "rain.csv: 33.5 mm in 6 h from 2021-12-31 21:00, at most 18 mm/h. "
        'Rain from "Rain (mm)", as mm. Times from "time". Not used: "Wind".'
    )


@pytest.mark.parametrize(
    ("header", "cells", "units"),
    [
        ("Time (min:sec)", ("07:30", "15:00", "22:30"), {}),
        ("Time (mm:ss)", ("00:07:30", "00:15:00", "00:22:30"), {}),
        ("Time (mm:ss)", ("50:00.0", "57:30.0", "05:00.0"), {}),
        ("Elapsed (mm.ss)", ("7.3", "15", "22.30"), {}),
        ("Time (minutes and seconds)", ("07:30", "15:00", "22:30"), {}),
        ("Time (mmss)", ("0730", "1500", "2230"), {}),
        ("Duration (m:ss)", ("7:30",) * 3, {}),
        ("Elapsed", ("07:30", "15:00", "22:30"), {"time": "mm:ss"}),
        ("Elapsed", ("07:30", "15:00", "22:30"), {"time": "min"}),
        ("Elapsed (min)", ("00:07:30", "00:15:00", "00:22:30"), {}),
    ],
)
def test_minutes_and_seconds_are_no_hours_and_minutes(read, header, cells, units):
    periods = read(table(f"{header},rain (mm)", cells, [1, 3, 2]), units=units).periods
    assert np.array(periods) == pytest.approx(np.array([(0.125, 8), (0.125, 24), (0.125, 16)]))


@pytest.mark.parametrize(
    ("header", "times"),
    [
        ("time (h),rain (mm)", range(1, 7)),
        ("time (h),intensity (mm/h)", range(1, 7)),
        ("duration (h),intensity (mm/h)", [1] * 6),
        ("time,Hourly rain (mm)", NIGHT),
        ("time,Incremental rain (mm)", NIGHT),
    ],
)
def test_a_storm_that_builds_up_is_no_running_total(read, header, times):
    depths = [2, 4, 7, 12, 20, 30]
    assert read(table(header, times, depths)).periods == tuple((1, depth) for depth in depths)


@pytest.mark.parametrize(
    ("header", "depths"),
    [("rain", [0, 4, 7, 12, 20, 30]), ("rain", [2, 12, 42, 62, 70, 72]), ("total rain", [2, 4, 7, 12, 20, 30])],
)
def test_depths_that_start_dry_or_level_off_may_be_a_running_total(read, header, depths):
    with pytest.raises(QuestionError, match="running total"):
        read(table(f"time (h),{header} (mm)", range(1, 7), depths))


@pytest.mark.parametrize(
    ("header", "totals", "fell"),
    [
        ("Rain since 9am (mm)", (0, 7, 37, 20, 33), 70),
        ("Rain today (mm)", (0, 5, 2), 7),
        ("Rain (mm)", (0, 1, 3, 7, 13, 21, 33, 48, 9, 15, 19, 22), 70),
    ],
)
def test_a_total_that_is_set_back_once_is_asked_about(read, header, totals, fell):
    text = f"time,{header}\n" + "".join(f"2024-03-15 {hour + 2:02}:00,{mm}\n" for hour, mm in enumerate(totals))
    with pytest.raises(QuestionError, match="running total"):
        read(text)
    assert np.prod(read(text, units={"rain": "mm, total from 0"}).periods, axis=1).sum() == pytest.approx(fell)


def test_rain_since_the_row_before_is_its_own(read):
    daily = read("date,Rain since 9am (mm)\n2024-03-15,5\n2024-03-16,20\n2024-03-17,3")
    hourly = read("time,Rain since last reading (mm)\n01:00,5\n02:00,20\n03:00,3")
    assert [np.prod(rain.periods, axis=1).sum() for rain in (daily, hourly)] == pytest.approx([28, 28])
