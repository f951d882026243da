"""From a DEM and a ground model to the FS, against published figures and closed forms."""

import shutil
import subprocess

import numpy as np
import pytest

from headscarp.solver.ground.columns.sampling import Ground
from headscarp.solver.ground.cutting.cut import cut_section
from headscarp.solver.ground.model.file import read_ground_model
from headscarp.solver.region.hazards.infinite_slope import cell_fs
from headscarp.solver.section.analysis import analyse
from headscarp.solver.section.model.file import read_section, write_section
from headscarp.solver.section.model.piecewise import height
from headscarp.solver.terrain.dem import Dem

BRUTE_FORCE = {"O1": 1.015, "O2": 1.335, "O3": 1.130, "E1": 0.814, "E2": 0.649, "E3": 0.980}
OSO_LENGTHS = (308.6, 282.2, 221.3)
OSO_FORMS = {
    "real/oso_1p8m_stateplane_m.tif": None,
    "real/oso_6ft_stateplane_ftUS.tif": None,
    "derived/oso_crop_xy_m_z_ftUS.tif": "ftUS",
    **{
        f"derived/oso_crop_{form}.tif": None
        for form in (
            "base",
            "degrees",
            "webmercator",
            "rotated30",
            "south_up",
            "nonsquare_1p5x3m",
            "scale_offset_int16",
        )
    },
}
SLOPE = np.radians(30)


def closed_form(slope, cohesion, friction, weight, depth, wet):
    strength = cohesion + (weight - 9.81 * wet) * depth * np.cos(slope) ** 2 * np.tan(np.radians(friction))
    return strength / (weight * depth * np.sin(slope) * np.cos(slope))


def bishop_along(ground, lines):
    layer = ground.dem.gis.read_layer(lines)
    cuts = [cut_section(ground, line.geometry, layer.crs, kind="circular", min_depth=2) for line in layer.features]
    names = [line.attributes["name"] for line in layer.features]
    return cuts, {name: analyse(cut.section, "bishop").fs for name, cut in zip(names, cuts)}


def test_the_ecuador_sections(either, shared):
    data = shared / "data"
    model = read_ground_model(data / "sections/ecuador.ground.json")
    ground = Ground(model, Dem(either.gis, data / "inventory/ecuador/dem.tif"))
    _, found = bishop_along(ground, data / "sections/ecuador_sections.geojson")
    assert found == pytest.approx({name: BRUTE_FORCE[name] for name in ("E1", "E2", "E3")}, rel=0.03)


@pytest.mark.parametrize("form", OSO_FORMS)
def test_every_form_of_the_oso_dem_gives_the_same_sections(either, shared, form):
    data = shared / "data"
    dem = Dem(either.gis, data / "dems" / form, OSO_FORMS[form])
    ground = Ground(read_ground_model(data / "sections/oso.ground.json"), dem)
    lines = "oso_sections_ftUS.geojson" if "6ft" in form else "oso_sections_m.geojson"
    cuts, found = bishop_along(ground, data / "sections" / lines)
    assert [cut.length for cut in cuts] == pytest.approx(OSO_LENGTHS, rel=0.005)
    assert found == pytest.approx({name: BRUTE_FORCE[name] for name in ("O1", "O2", "O3")}, rel=0.03)


def test_every_form_of_the_oso_dem_gives_the_same_median_cell(land, shared):
    medians = []
    for form, unit in list(OSO_FORMS.items())[2:]:
        dem = Dem(land.gis, shared / "data/dems" / form, unit)
        medians.append(np.nanmedian(cell_fs(land.ground(dem, water={"saturation": 0.5}), dem.grid.whole)))
    assert medians == pytest.approx([medians[1]] * 8, rel=0.05)


@pytest.mark.parametrize("wet", [0, 0.5, 1])
@pytest.mark.parametrize("cell", [1.0, 30.0])
def test_cells_and_a_long_section_on_a_plane_give_the_closed_form(land, wet, cell):
    dem = land.dem(lambda x, y: 500 - y * np.tan(SLOPE), width=90, height=360, cell=cell)
    ground, expected = land.ground(dem, water={"saturation": wet}), closed_form(SLOPE, 5, 32, 19, 2, wet)
    np.testing.assert_allclose(cell_fs(ground, dem.grid.whole)[1:-1, 1:-1], expected, rtol=1e-5)
    assert analyse(land.cut(ground, [(45, 30), (45, 330)]).section).fs == pytest.approx(expected, rel=0.03)


def test_a_cut_section_gives_the_same_fs_from_its_file_and_drawn_the_other_way(land):
    ground = land.ground(land.dem(lambda x, y: 12 * np.tanh((x - 50) / 15)), depth=9, water={"depth": 3})
    section = land.cut(ground).section
    write_section(section, land.folder / "cut.json")
    fs = analyse(section).fs
    assert analyse(read_section(land.folder / "cut.json")).fs == pytest.approx(fs, rel=1e-6)
    assert analyse(land.cut(ground, [(90, 30), (10, 30)]).section).fs == pytest.approx(fs, rel=2e-3)


@pytest.mark.parametrize(("crest", "direction"), [(35, -1), (65, 1)])
def test_the_steeper_side_of_a_ridge_governs(land, crest, direction):
    ground = land.ground(land.dem(lambda x, y: np.interp(x, [15, crest, 85], [0, 14, 0])), depth=30)
    assert analyse(land.cut(ground).section, "bishop").critical.direction == direction


def test_no_slide_spans_a_void(land):
    ground = land.ground(land.dem(lambda x, y: np.where(abs(x - 50) < 2, np.nan, -x / 2)), depth=20)
    slides = analyse(land.cut(ground).section).slides
    assert slides
    assert all(slide.end <= 37 + 1e-6 or slide.start >= 43 - 1e-6 for slide in slides)


def test_level_ground_has_no_driving_force(land):
    ground = land.ground(land.dem(lambda x, y: 7.0))
    cut = land.cut(ground)
    assert (analyse(cut.section).status, cut.warnings) == ("no driving force", ())
    assert np.nanmin(cell_fs(ground, ground.dem.grid.whole)) == 10


def test_bare_rock_does_not_slide(land):
    ground = land.ground(depth=0, water={"saturation": 1})
    assert np.nanmin(cell_fs(ground, ground.dem.grid.whole)) == 10
    assert analyse(land.cut(ground).section).fs is None


def test_a_sliver_in_sand_is_held_to_the_least_depth_and_says_so(land):
    ground = land.ground(land.dem(lambda x, y: np.interp(x, [30, 60], [15, 0])), soil={"cohesion": 0}, depth=40)
    result = analyse(land.cut(ground).section, "bishop")
    assert result.critical.depth == pytest.approx(2, rel=0.02)
    assert "least depth" in " ".join(result.warnings)


@pytest.mark.parametrize("bearing", [90, 215])
def test_a_bed_on_a_seam_that_dips_out_of_the_slope_gives_the_planar_wedge(land, bearing):
    tall, face, dip, cohesion, friction, weight = 20, np.radians(60), np.radians(25), 10, 20, 24
    out = np.array([np.sin(np.radians(bearing)), np.cos(np.radians(bearing))])
    dem = land.dem(
        lambda x, y: np.clip(-((x - 70) * out[0] + (y - 70) * out[1]) * np.tan(face), -3, tall),
        width=140,
        height=140,
        cell=0.25,
    )

    def plane(z):
        return {"plane": {"x": land.west + 70, "y": land.south + 70, "z": z, "dip": 25, "dip_direction": bearing}}

    materials = {
        "sandstone": {"unit_weight": weight, "cohesion": 500, "friction_angle": 40},
        "seam": {"unit_weight": weight, "cohesion": cohesion, "friction_angle": friction},
        "rock": {"impenetrable": True},
    }
    layers = [
        {"material": "sandstone"},
        {"material": "seam", "top": plane(0.05)},
        {"material": "rock", "top": plane(0)},
    ]
    section = land.cut(land.ground(dem, materials=materials, layers=layers), [70 - 60 * out, 70 + 15 * out]).section
    wedge = weight * tall**2 / 2 * (1 / np.tan(dip) - 1 / np.tan(face))
    resisting = cohesion * tall / np.sin(dip) + wedge * np.cos(dip) * np.tan(np.radians(friction))
    result = analyse(section)
    assert result.fs == pytest.approx(resisting / (wedge * np.sin(dip)), rel=0.01)
    assert result.critical.end - result.critical.start == pytest.approx(tall / np.tan(dip), rel=0.02)


@pytest.fixture
def medellin(either, shared):
    folder = shared / "data/soil_zones/medellin"
    fields = {"cohesion": "Cohesion", "friction_angle": "Phi", "unit_weight": "Gamma_kN_m"}
    soil = {name: {"polygons": str(folder / "geology.geojson"), "field": field} for name, field in fields.items()}
    return either.ground(Dem(either.gis, folder / "dem.tif"), soil=soil, water={"saturation": 0.5}), folder


@pytest.mark.skipif(not shutil.which("gdaldem"), reason="gdal-bin is not installed")
def test_medellin_matches_gdaldem_and_the_closed_form(either, medellin):
    ground, folder = medellin
    slope, expected = either.path(), {}
    subprocess.run(["gdaldem", "slope", "-q", folder / "dem.tif", slope], check=True)
    for field in ("Cohesion", "Phi", "Gamma_kN_m"):
        burnt = either.write(ground.dem.grid, np.nan)
        subprocess.run(["gdal_rasterize", "-q", "-a", field, folder / "geology.geojson", burnt], check=True)
        expected[field] = either.read(burnt)
    with np.errstate(divide="ignore"):
        fs = np.minimum(closed_form(np.radians(either.read(slope)), *expected.values(), 2, 0.5), 10)
    assert np.isfinite(fs).sum() > 600_000
    # gdaldem sums heights of 2,000 m in single precision, which is good to about a part in a thousand.
    np.testing.assert_allclose(cell_fs(ground, ground.dem.grid.whole), fs, rtol=3e-3)


def test_a_section_in_medellin_changes_material_at_the_boundary(either, medellin):
    from shapely.geometry import LineString

    ground, folder = medellin
    source = str(folder / "geology.geojson")
    zones = either.gis.read_layer(source).features
    soil = {"unit_weight": 18, "cohesion": 10, "friction_angle": 30}
    model = either.model(
        materials={zone.attributes["UNIDAD"]: soil for zone in zones},
        layers=[{"material": {"polygons": source, "field": "UNIDAD"}}],
    )
    west, south, east, north = ground.dem.grid.bounds
    line = LineString([(west + 150, (south + north) / 2), (east - 150, (south + north) / 2 + 200)])
    section = cut_section(ground.with_model(model), line).section
    seen = set()
    for zone in zones:
        stretch = zone.geometry.intersection(line)
        for part in [] if stretch.is_empty else getattr(stretch, "geoms", [stretch]):
            for point in (part.interpolate(0.01), part.interpolate(part.length - 0.01)):
                x = line.project(point)
                here = [layer for layer in section.layers if layer.top is None or np.isfinite(height(layer.top, x))]
                assert here[-1].material == zone.attributes["UNIDAD"]
                seen.add(here[-1].material)
    assert len(seen) > 1
