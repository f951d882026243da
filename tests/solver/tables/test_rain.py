import numpy as np
import pytest

from headscarp.solver.errors import InputError
from headscarp.solver.tables.rain import read_rain

STORM = [(2, 3.6), (1, 21.6), (3, 0), (2, 7.2)]


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "rain.csv").write_text(text)
        return read_rain(tmp_path / "rain.csv")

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
        "minutes,rain (mm)\n30,1\n60,2\n90,3",
    ],
)
def test_a_gauge_s_depths_become_intensities(read, text):
    rain = read(text)
    assert (rain.periods, rain.warnings) == (((0.5, 2), (0.5, 4), (0.5, 6)), ())


def test_uneven_times_are_explained(read):
    assert "end of its row's period" in read("time,rain (mm)\n1,1\n2,1\n5,1").warnings[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("duration,rain\n2,5", r"needs its unit"),
        ("duration,intensity\n2,-5", "line 2.*impossible"),
        ("duration,intensity\n0,1", "no length"),
        ("start,end,intensity\n0,2,1\n1,3,1", "line 3.*overlaps"),
        ("duration,intensity\n2,\n1,1", "line 2.*no value"),
        ("duration,wind\n2,1", "no column of rain"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
