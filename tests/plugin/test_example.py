import pytest

from headscarp.solver.example import example_in


def test_the_example_has_a_slope_that_fails_one_that_is_marginal_and_one_that_stands(command, tmp_path):
    outcome = command("example", tmp_path / "new folder", "--json")
    fs = sorted(line["fs"] for line in outcome.json["sections"])
    assert 0.8 < fs[0] < 1 < fs[1] < 1.3 < fs[-1] < 5
    assert "synthetic" in outcome.err
    assert example_in(tmp_path / "new folder").results.exists()
    assert len(list((tmp_path / "new folder").glob("*.png"))) == 4


def test_its_project_gives_the_same_fs_after_a_move(process, project, example, tmp_path):
    from headscarp.plugin.example import write_example_project

    path = write_example_project(tmp_path / "here")
    assert not project.mapLayers()
    assert project.read(str((tmp_path / "here").rename(tmp_path / "there") / path.name))
    assert all(layer.isValid() for layer in project.mapLayers().values())

    def solve(**inputs):
        outputs = process("headscarp:sections", **inputs, METHOD="bishop", OUTPUT="TEMPORARY_OUTPUT")
        return [line["fs"] for line in process.layer(outputs["OUTPUT"]).getFeatures()]

    expected = solve(DEM=example.dem, LINES=example.lines, MODEL=example.model)
    assert solve(DEM="Synthetic DEM", LINES="Example lines") == pytest.approx(expected, rel=1e-4)
