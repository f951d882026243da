import pytest

from headscarp.solver.tables.amounts import US_UNITS, convert, split_amount

# NIST Special Publication 811, appendix B.
IN_METRIC = {
    "ft": 0.3048,
    "ft²": 0.09290304,
    "ft²/ft": 0.3048,
    "ft²/day": 0.09290304,
    "psf": 0.04788026,
    "psf/ft": 0.1570875,
    "pcf": 0.1570875,
    "lb/ft": 0.0145939,
    "lb·ft/ft": 0.004448222,
    "in": 25.4,
    "in/h": 25.4,
    "in/day": 25.4,
}


@pytest.mark.parametrize(("metric", "us"), US_UNITS.items())
def test_each_us_unit_has_its_published_size(metric, us):
    assert convert(1, us, metric) == pytest.approx(IN_METRIC[us], rel=1e-6)
    assert convert(convert(7, metric, us), us, metric) == pytest.approx(7)


@pytest.mark.parametrize(
    ("text", "figure", "unit", "value"),
    [
        ("200 psf", "200", "kPa", 9.576052),
        ("1.5ksf", "1.5", "psf", 1500),
        ("120 lb/ft3", "120", "kN/m³", 18.85050),
        ("10'", "10", "m", 3.048),
        ('6"', "6", "ft", 0.5),
        ("1'000 ft", "1'000", "m", 304.8),
        ("1e-4 cm/s", "1e-4", "m/s", 1e-6),
        ("3 ft/day", "3", "m/s", 1.058333e-5),
        ("2 mm/h", "2", "mm/day", 48),
        ("30 min", "30", "h", 0.5),
        ("-12.5 m AOD", "-12.5", "m", -12.5),
        ("50%", "50", "", 0.5),
        ("30°", "30", "°", 30),
        ("15 %g", "15", "g", 0.15),
        ("2 ha", "2", "m²", 20000),
    ],
)
def test_a_typed_unit_is_found_and_converted(text, figure, unit, value):
    found, typed = split_amount(text)
    assert found == figure
    assert convert(float(found.replace("'", "")), typed, unit) == pytest.approx(value, rel=1e-6)


@pytest.mark.parametrize(("typed", "unit"), [("pcf", "kPa"), ("psf", "m"), ("%", "°"), ("ft", ""), ("ft 6 in", "m")])
def test_a_unit_of_something_else_is_refused(typed, unit):
    with pytest.raises(ValueError, match="cannot be converted"):
        convert(1, typed, unit)
