from dataclasses import replace

import ezdxf
import numpy as np
import pytest
from ezdxf.lldxf.encoding import decode_dxf_unicode

from headscarp.solver.output.dxf import write_dxf


@pytest.fixture
def drawing(section, result, tmp_path):
    write_dxf(tmp_path / "a.dxf", section, result)
    return ezdxf.readfile(tmp_path / "a.dxf")


def lines(drawing, layer):
    return [np.array(list(line.points()))[:, :2] for line in drawing.modelspace().query(f'POLYLINE[layer=="{layer}"]')]


def test_another_program_finds_no_fault(drawing):
    audit = drawing.audit()
    assert not audit.errors
    assert not audit.fixes


def test_lines_read_back_at_true_scale_and_stop_at_gaps(drawing, result):
    assert [line.tolist() for line in lines(drawing, "GROUND")] == [
        [[0, 10], [20, 10], [40, 20], [75, 20]],
        [[80, 20], [90, 20]],
    ]
    assert lines(drawing, "CRITICAL_SURFACE")[0] == pytest.approx(result.critical.surface, abs=1e-6)
    assert lines(drawing, "PIEZOMETRIC_LINE")[0][-1] == pytest.approx([75, 12 + 4 * 51 / 66], abs=1e-6)
    assert lines(drawing, "STANDING_WATER")[0][[0, -1]].ravel() == pytest.approx([0, 12, 24, 12], abs=1e-4)
    assert lines(drawing, "LOADS")[0][[0, -1]].tolist() == [[42, 20], [52, 20]]
    assert len(lines(drawing, "SLICES")) == len(result.critical.slices.left) - 1


def test_contacts_lie_on_the_layers_tops(drawing):
    contacts = lines(drawing, "CONTACTS")
    x, z = np.vstack(contacts).T
    assert np.minimum(abs(z - 2), abs(z - 8 - 4 * x / 90)).max() < 1e-5
    assert sum(np.ptp(line[:, 0]) for line in contacts) == pytest.approx(2 * 85, abs=1e-3)


def test_a_users_text_stays_text(drawing, section):
    texts = {decode_dxf_unicode(text.dxf.text) for text in drawing.modelspace().query("TEXT")}
    assert {"Böschung $1 and $2 0 EOF", *section.materials} <= texts


def test_feet_are_declared(section, tmp_path):
    write_dxf(tmp_path / "a.dxf", replace(section, units="US"))
    assert ezdxf.readfile(tmp_path / "a.dxf").header["$INSUNITS"] == 2
