import os
import stat

import pytest

from headscarp.solver.atomic import atomic_path, check_writable, discard, make_folder, together
from headscarp.solver.errors import InputError

OLD = ("fs.tif", "fs.tif.aux.xml", "fs.qml", "lines.shp", "lines.dbf", "lines.qix", "stale.pdf", "slides.gpkg")


@pytest.fixture
def rerun(tmp_path):
    """Write new outputs over an earlier run's."""
    for name in OLD:
        (tmp_path / name).write_text("old")

    @together()
    def rerun():
        make_folder(tmp_path / "new" / "files")
        for name in ("fs.tif", "fs.qml", "new/files/1.pdf", "lines.shp"):
            with atomic_path(tmp_path / name) as draft:
                draft.write_text("new")
                if name == "lines.shp":
                    draft.with_suffix(".dbf").write_text("new")
        discard(tmp_path / "stale.pdf")
        with atomic_path(tmp_path / "slides.gpkg") as draft:
            draft.write_text("new")

    return rerun


def test_a_set_takes_its_places_and_leaves_no_outdated_side_file(rerun, contents, windows):
    rerun()
    files = ("fs.tif", "fs.qml", "new/files/1.pdf", "lines.shp", "lines.dbf", "slides.gpkg")
    assert contents() == {**dict.fromkeys(files, b"new"), "new": None, "new/files": None}


@pytest.mark.parametrize("locked", OLD)
def test_whichever_file_is_refused_all_are_as_they_were(rerun, contents, windows, tmp_path, locked):
    before = contents()
    windows(tmp_path / locked)
    with pytest.raises(InputError, match=f"{locked}: it is open in a program"):
        rerun()
    assert contents() == before


def test_a_file_that_is_held_for_a_moment_is_waited_for(rerun, windows, tmp_path, monkeypatch):
    scanner = windows(tmp_path / "fs.qml")
    monkeypatch.setattr("time.sleep", lambda _: scanner.close())
    rerun()
    assert (tmp_path / "fs.qml").read_text() == "new"


def test_an_old_file_that_cannot_be_put_back_is_kept_and_named(rerun, windows, tmp_path, monkeypatch):
    windows(tmp_path / "slides.gpkg")
    monkeypatch.setattr("time.sleep", lambda _: windows(tmp_path / "fs.tif"))
    with pytest.raises(InputError, match=r"earlier fs\.tif could not be put back") as refusal:
        rerun()
    (kept,) = tmp_path.glob(".headscarp-*/fs.tif")
    assert (kept.read_text(), str(kept.parent) in str(refusal.value)) == ("old", True)
    assert (tmp_path / "lines.dbf").read_text() == "old"


@pytest.mark.parametrize(("output", "locked"), [("fs.tif", "fs.tif"), ("lines.shp", "lines.dbf")])
def test_a_lock_is_known_beforehand(rerun, contents, windows, tmp_path, output, locked):
    before = contents()
    check_writable([tmp_path / output])
    windows(tmp_path / locked)
    with pytest.raises(InputError, match=f"{locked}: it is open"):
        check_writable([tmp_path / output])
    assert contents() == before


def test_a_read_only_file_is_not_replaced(rerun, tmp_path):
    (tmp_path / "fs.tif").chmod(0o444)
    with pytest.raises(InputError, match=r"fs\.tif: it is read-only"):
        check_writable([tmp_path / "fs.tif"])


def test_a_draft_has_the_rights_of_any_new_file_in_a_shared_folder(tmp_path):
    """Windows gives a folder that is made with mode 700 an owner-only list, which its files inherit and keep."""
    mask = os.umask(0o002)
    try:
        with atomic_path(tmp_path / "fs.tif") as draft:
            draft.write_text("new")
            assert stat.S_IMODE(draft.parent.stat().st_mode) == 0o775
    finally:
        os.umask(mask)
    assert stat.S_IMODE((tmp_path / "fs.tif").stat().st_mode) == 0o664
