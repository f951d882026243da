import os
import zipfile

import pytest

from headscarp.solver.errors import CancelledError, InputError
from headscarp.solver.jobs import checksums
from headscarp.solver.jobs.checksums import Copies
from headscarp.solver.jobs.source_files import SourceFiles

STATISTICS = """<PAMDataset>
  <PAMRasterBand band="1">{}
    <Histograms><HistItem><HistMin>0</HistMin></HistItem></Histograms>
    <Metadata>
      <MDI key="STATISTICS_MAXIMUM">16</MDI>
    </Metadata>
  </PAMRasterBand>
</PAMDataset>
"""


def vrt(*links, relative=1):
    tags = (f'<SourceFilename relativeToVRT="{relative}">{link}</SourceFilename>' for link in links)
    return f"<VRTDataset>{''.join(tags)}</VRTDataset>"


@pytest.fixture
def files(tmp_path, monkeypatch):
    """Writes files by name, and gives those that a source reads."""
    monkeypatch.chdir(tmp_path)

    def listed(source, names="", texts=()):
        for name, text in {**dict.fromkeys(names.split(), "data"), **dict(texts)}.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text)
        return {os.path.relpath(path) for path in SourceFiles([source]).paths}

    return listed


@pytest.mark.parametrize(
    ("source", "read", "unread"),
    [
        ("a.tif", "a.tif a.TFW a.tif.aux.xml a.tif.msk", "a.tif.ovr a.qml a.json a.laz a.dbf ab.tif"),
        ("a.tif|option:OVERVIEW_LEVEL=0", "a.tif a.tif.ovr", "a.qml"),
        ("a.shp|option:ENCODING=CP1251", "a.shp a.shx a.DBF a.prj a.cpg", "a.qix a.tif a.b.dbf"),
        ("a.gpkg|layername=soil", "a.gpkg a.gpkg-wal", "a.gpkg-shm a.prj"),
        ("a.csv", "a.csv a.csvt a.prj", "a.xlsx"),
        ("a.v1.bil", "a.v1.bil a.v1.hdr a.v1.prj a.v1.bil.aux.xml", "a.v1.qml a.v2.hdr a.v10.hdr"),
        ("/vsigzip/a.asc.gz", "a.prj", "a.qml"),
        ('NETCDF:"a.nc":z', "a.nc a.nc.aux.xml", "a.tif"),
        ("grid/hdr.adf", "grid/hdr.adf grid/w001001.adf grid/prj.adf", "a.tif"),
        ("a.gdb", "a.gdb/a1.gdbtable a.gdb/gdb", "a.gdb/a1.sr.lock"),
    ],
)
def test_a_source_has_the_side_files_that_change_its_values_and_no_others(files, source, read, unread):
    assert files(source, f"{read} {unread}") == set(read.split())


def test_a_vrt_leads_to_all_that_is_behind_it(files, tmp_path):
    texts = {
        "top.vrt": vrt("in/nested.txt", "gone.tif", "R&amp;D.tif", "top.vrt", 'NETCDF:"a.nc":z'),
        "in/nested.txt": vrt("../b.tif", "c.asc", tmp_path / "d.tif", "../top.vrt") + vrt("e.tif", relative=0),
    }
    behind = "R&D.tif a.nc b.tif b.tif.ovr in/c.asc in/c.prj d.tif e.tif"
    assert files("top.vrt", f"{behind} c.asc in/e.tif", texts) == {*texts, *behind.split()}
    layer = '<OGRVRTDataSource><SrcDataSource relativeToVRT="1">z.shp</SrcDataSource></OGRVRTDataSource>'
    assert files("z.vrt", "z.shp z.dbf", {"z.vrt": layer}) == {"z.vrt", "z.shp", "z.dbf"}
    os.symlink(tmp_path / "z.vrt", "in/link.vrt")
    assert files("in/link.vrt") == {"in/link.vrt", "z.shp", "z.dbf"}


def test_a_vrt_in_an_archive_may_lead_out_of_it(files, tmp_path):
    with zipfile.ZipFile("a.zip", "w") as archive:
        archive.writestr("m.vrt", vrt("inside.tif", tmp_path / "b.tif", "../c.tif"))
    for source in ("a.zip", "/vsizip/a.zip/m.vrt"):
        assert files(source, "inside.tif b.tif c.tif") == {"a.zip", "b.tif", "c.tif"}


@pytest.mark.parametrize("link", ["vrt://a.tif?bands=1", "/vsi7z/a.7z/a.tif", "tiles.gti.gpkg"])
def test_a_source_whose_files_are_not_known_is_refused(files, link):
    with pytest.raises(InputError, match="cannot be checked"):
        files("a.vrt", texts={"a.vrt": vrt(link, relative=0)})


def test_the_statistics_that_qgis_stores_make_no_difference_but_a_nodata_does(files, tmp_path):
    files("a.tif", "a.tif")
    side, nodata = tmp_path / "a.tif.aux.xml", "<NoDataValue>{}</NoDataValue>"
    plain = Copies(["a.tif"]).checksums()
    side.write_text(STATISTICS.format(""))
    assert Copies(["a.tif"]).checksums() == plain
    side.write_text(STATISTICS.format(nodata.format(0)))
    assert Copies(["a.tif"]).difference(plain) == f"would also read {side}, which this machine does not"
    voided = Copies(["a.tif"]).checksums()
    side.write_text(f'<PAMDataset><PAMRasterBand band="1">{nodata.format(0)}</PAMRasterBand></PAMDataset>')
    assert Copies(["a.tif"]).difference(voided) == ""
    side.write_text(STATISTICS.format(nodata.format(1)))
    assert Copies(["a.tif"]).difference(voided) == f"has another copy of {side}, with other contents"


def test_a_vrt_that_leads_elsewhere_from_another_folder_differs(files, tmp_path, monkeypatch):
    files("a.vrt", "a.tif other/b.tif", {"a.vrt": vrt("a.tif", relative=0)})
    copies = Copies([str(tmp_path / "a.vrt")])
    expected = copies.checksums()
    monkeypatch.chdir("other")
    assert copies.difference(expected) == f"would not read {tmp_path / 'a.tif'}, which this machine does"


@pytest.mark.skipif(os.name != "posix", reason="elsewhere, each run reads every file afresh")
def test_a_file_is_read_again_only_if_it_may_have_changed(files, tmp_path, monkeypatch):
    def cancel(_fraction):
        raise CancelledError

    files("a.tif", "a.tif")
    monkeypatch.setattr(checksums, "_SETTLED_SECONDS", 10**6)
    Copies(["a.tif"]).checksums()
    with pytest.raises(CancelledError):
        Copies(["a.tif"]).checksums(cancel)
    monkeypatch.setattr(checksums, "_SETTLED_SECONDS", -1)
    copies, path = Copies(["a.tif"]), tmp_path / "a.tif"
    expected, old = copies.checksums(), path.stat()
    assert Copies(["a.tif"]).checksums(cancel) == expected and not copies.touched()
    while path.stat().st_ctime_ns == old.st_ctime_ns:
        path.write_text("date")
        os.utime(path, ns=(old.st_atime_ns, old.st_mtime_ns))
    assert copies.touched() and "other contents" in copies.difference(expected)
