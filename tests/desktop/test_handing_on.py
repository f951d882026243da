"""Exports from the dock, and a surveyed profile in place of the DEM."""

import csv

import numpy as np
import pytest
from pypdf import PdfReader
from qgis.PyQt.QtGui import QImage
from qgis.PyQt.QtWidgets import QFileDialog

from headscarp.solver.section.analysis import analyse
from headscarp.solver.section.model.file import read_section


@pytest.fixture
def export(desktop, sections, monkeypatch):
    def run(kind, path=None):
        path = path or desktop.folder / f"Böschung {kind}"
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
        desktop.choose(sections.page.toolbar.exports[kind])
        desktop.idle()
        return next(path.parent.glob(f"{path.name}*"), None)

    return run


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_every_export_holds_the_edited_section(desktop, sections, export):
    ezdxf, pypdf = pytest.importorskip("ezdxf"), pytest.importorskip("pypdf")
    sections.draw()
    desktop.choose(sections.page.toolbar.remedies["toe_berm"])
    solution = sections.solution
    slide = solution.result.critical

    assert analyse(read_section(export("json")), "bishop").fs == pytest.approx(slide.fs, rel=1e-6)
    assert [float(row["weight (kN/m)"]) for row in rows(export("csv"))] == pytest.approx(slide.slices.weight)
    assert float(rows(export("list"))[0]["fs"]) == pytest.approx(slide.fs)
    assert QImage(str(export("png"))).width() > 1000 and "<svg" in export("svg").read_text(encoding="utf-8")
    drawing = ezdxf.readfile(export("dxf")).modelspace()
    for layer, line in (("GROUND", solution.section.ground), ("CRITICAL_SURFACE", slide.surface)):
        (polyline,) = drawing.query(f'POLYLINE[layer=="{layer}"]')
        assert np.array([(point.x, point.y) for point in polyline.points()]) == pytest.approx(line, abs=1e-3)
    report = " ".join(page.extract_text() for page in pypdf.PdfReader(export("pdf")).pages)
    for words in (f"{slide.fs:.3f}", f"{solution.result.basis.existing_fs:.3f}", "Toe berm", "Location", "Janbu"):
        assert words in report


def test_a_file_that_cannot_be_written_is_named(desktop, sections, export):
    sections.draw()
    assert export("dxf", desktop.folder / "no such folder" / "a.dxf") is None
    assert "no such folder" in desktop.messages()[0]


def test_a_surveyed_profile_needs_no_dem(desktop, sections, export, monkeypatch):
    drawn = sections.draw().result.fs
    desktop.project.removeMapLayer(sections.dem)
    survey = desktop.folder / "survey.csv"
    survey.write_text("Chainage;Level\n0;125,0\n40;125,0\n100;100,0\n140;100,0\n")
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(survey), ""))
    desktop.choose(sections.page.toolbar.profile)
    desktop.confirm()
    assert sections.fs == pytest.approx(drawn, rel=0.01) and sections.plan.name == "survey"
    assert "survey.csv: 4 points over 140 m" in sections.page.result.inputs.text()
    assert "4 points over 140 m" in " ".join(page.extract_text() for page in PdfReader(export("pdf")).pages)
