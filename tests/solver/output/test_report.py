from dataclasses import replace

import matplotlib
from pypdf import PdfReader

from headscarp.solver.output.figure import save_figure
from headscarp.solver.output.pages import MARGIN, Pages
from headscarp.solver.output.report import write_report
from headscarp.solver.section.analysis import analyse


def text_of(path):
    """Without spaces, which a PDF does not keep reliably."""
    return "".join("".join(page.extract_text().split()) for page in PdfReader(path).pages)


def test_the_report_holds_the_result_the_inputs_and_every_slice(section, result, tmp_path):
    janbu = analyse(section, "janbu")
    warned = replace(result, warnings=("Mind the $gap$.",))
    write_report(tmp_path / "a.pdf", section, warned, others=[janbu], sources=[("Survey", "levels_2020.csv")])
    text = text_of(tmp_path / "a.pdf")
    expected = [f"FS {result.fs:.3f}", f"{janbu.fs:.3f}", "NOT met", "Mind the $gap$.", "levels_2020.csv", "18 to 20"]
    expected += [*section.materials, "cu 35 kPa", "15 kPa from 42.0 to 52.0 m", "kh 0.05", "50% full", "true scale"]
    expected += [f"{weight:.1f}" for weight in result.critical.slices.weight]
    assert not [words for words in expected if "".join(words.split()) not in text]


def test_each_other_slide_has_its_own_method(section, result, tmp_path):
    other = replace(result.critical, fs=1.987, method="sarma")
    write_report(tmp_path / "a.pdf", section, replace(result, slides=(result.critical, other)))
    assert "Sarma1.987" in text_of(tmp_path / "a.pdf")


def test_a_report_from_a_dem_has_its_map_and_sources(command, example, tmp_path):
    line = f"{example.lines}|subset=name = 'C road cut'"
    inputs = ("--dem", example.dem, "--lines", line, "--model", example.model, "--method", "bishop")
    assert command("sections", *inputs, "--out", tmp_path / "a.gpkg", "--export", "pdf").status == 0
    text = text_of(tmp_path / "a_files" / "C road cut.pdf")
    assert all(words in text for words in ("Location", "UTMzone26N", example.dem.name, example.soil_depth.name))
    assert "Whatwasread" in text and f"{example.soil_depth.name}:Depthfrom" in text


def test_long_text_stays_inside_the_margins_and_none_is_lost():
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    pages = Pages("")
    figures = [pages.figure]
    pages.paragraph("W" * 300 + " word" * 200)
    for _ in range(4):
        pages.table([["x" * 400, "some words " * 60, "1"]])
        figures += [pages.figure] if pages.figure is not figures[-1] else []
    assert len(figures) > 1
    assert sum(text.get_text().count("x") for figure in figures for text in figure.texts) == 1600
    for figure in figures:
        figure.set_dpi(400)
        renderer, (width, _) = FigureCanvasAgg(figure).get_renderer(), figure.get_size_inches()
        boxes = [text.get_window_extent(renderer) for text in figure.texts]
        assert max(box.x1 for box in boxes) / 400 < width - MARGIN + 0.1
        assert min(box.y0 for box in boxes) / 400 > MARGIN - 0.05


def test_the_users_matplotlib_settings_change_nothing_and_are_kept(section, result, tmp_path):
    users = {"savefig.bbox": "tight", "text.usetex": True, "font.size": 30.0, "axes.grid": True, "figure.dpi": 40.0}
    save_figure(tmp_path / "plain.png", section, result)
    with matplotlib.rc_context(users):
        save_figure(tmp_path / "a.png", section, result)
        write_report(tmp_path / "a.pdf", section, result)
        assert {key: matplotlib.rcParams[key] for key in users} == users
    assert (tmp_path / "a.png").read_bytes() == (tmp_path / "plain.png").read_bytes()
    sizes = {(round(page.mediabox.width), round(page.mediabox.height)) for page in PdfReader(tmp_path / "a.pdf").pages}
    assert sizes == {(595, 842)}
