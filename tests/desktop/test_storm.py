"""A section in a storm, in the dock."""

from sections_page import hillside_model


def test_a_storm_has_its_curve_beside_the_section_and_qualifies_the_fs(desktop, sections):
    page, dry = sections.page, sections.draw().result.fs
    assert not page.storm.isVisible()
    model = {**hillside_model(), "max_depth": 20, "storm": {"rain": [[12, 5], [3, 25]]}, "required_fs": 1.3}
    for soil in model["materials"].values():
        soil |= {"conductivity": 2e-6, "diffusivity": 1e-3}
    sections.use_model(model)
    result = sections.solution.result
    hour = f"{round(result.hour, 1):g} h"
    assert result.fs < dry and result.hour >= 15 and page.storm.isVisible()
    drawn = [line.get_xydata().tolist() for line in page.storm.figure.axes[1].lines]
    assert drawn[1:] == [[[0, 1.3], [1, 1.3]], result.curve.tolist(), [[result.hour, result.fs]]]
    assert f"Storm of 135 mm in 15 h, worst at {hour}" in page.headline.basis.text()
    assert "Counted: groundwater, storm." in page.result.summary.text()
    assert f"(storm at {hour})" in sections.listed()[0][1]
    (line,) = sections.features()
    assert (line["fs_note"], line["storm_hour"]) == (f"storm at {hour}", result.hour)
    assert (line["counted"], line["uncounted"]) == ("groundwater, storm", "")
    sections.use_model(hillside_model())
    assert sections.fs == dry and not page.storm.isVisible()
