"""Real schedulers and workers. The inputs lie under /proc/self/cwd, so each process has its own copy at one path."""

import os
import shutil
import socket
from pathlib import Path

import numpy as np
import pytest

from headscarp.solver.errors import CancelledError, HeadscarpError, InputError
from headscarp.solver.ground.columns.sampling import Ground
from headscarp.solver.ground.model.values import RasterValue
from headscarp.solver.jobs import cluster
from headscarp.solver.region.hazards.earthquake import Earthquake
from headscarp.solver.region.hazards.infinite_slope import InfiniteSlope
from headscarp.solver.region.mapping.area import Area
from headscarp.solver.region.mapping.maps import write_maps
from headscarp.solver.sweep import run
from headscarp.solver.sweep.settings import SweepFiles, SweepSettings
from headscarp.solver.terrain.dem import Dem
from headscarp.solver.version import VERSION

distributed = pytest.importorskip("distributed", reason="the extra `cluster` is not installed")
HERE = Path("/proc/self/cwd")
pytestmark = pytest.mark.skipif(not HERE.is_dir(), reason="this system has no path that differs between processes")
PLAIN = InfiniteSlope()


def hill(x, y):
    return 16 * np.exp(-(((x - 50) / 28) ** 2) - ((y - 30) / 16) ** 2)


class Job:
    """The client's inputs in `own`, with a copy for each of the workers `good` and `odd`."""

    def __init__(self, land, dask):
        self.land, self.dask = land, dask
        self.own, self.good, self.odd, self.out = (land.folder / name for name in ("own", "good", "odd", "out"))
        self.own.mkdir()
        self.out.mkdir()
        self.dem, self.model = (
            self.put("dem.tif", land.raster(hill, compress=False)),
            {"depth": 4, "water": {"saturation": 0.4}},
        )

    def put(self, name, file, folder=None):
        os.replace(file, (folder or self.own) / name)
        return str(HERE / name)

    def share(self, workers=("good", "odd")):
        for folder in (self.good, self.odd):
            shutil.copytree(self.own, folder)
        self.dask.staff(**{name: getattr(self, name) for name in workers})

    def ground(self):
        return Ground(self.land.model(**self.model), Dem(self.land.gis, self.dem))

    def maps(self, analysis=PLAIN, **options):
        with self.ground() as ground:
            options = {"scheduler": self.dask.address, "tile_size": 6, **options}
            done = write_maps(ground, analysis, {name: self.out / f"{name}.tif" for name in analysis.maps}, **options)
        return [self.land.read(path) for path in done.paths.values()], done.warnings, done.counted, done.failing

    def sweep(self, **options):
        files, options = (
            SweepFiles(self.out / "fs.tif", self.out / "depth.tif"),
            {"scheduler": self.dask.address, **options},
        )
        with self.ground() as ground:
            done = run.sweep(ground, files, SweepSettings(spacing=12, method="bishop"), **options)
        return [self.land.read(path) for path in files.named().values()], done.warnings, done.least_fs

    def refused(self, kind, *words, worker="odd", leaves=(), **options):
        """Check that the run names the worker, writes nothing, and leaves the cluster as it was."""
        before = self.dask.workers
        with pytest.raises(InputError) as refusal:
            getattr(self, kind)(**options)
        after, message = self.dask.workers, str(refusal.value)
        assert all(word in message for word in (f"The worker {worker} at {after[worker]} ", *words)), message
        assert os.listdir(self.out) == list(leaves)
        assert before.keys() <= after.keys()

    def dig(self, folder):
        """Change one cell of the DEM, and neither its size nor its date."""
        path = folder / "dem.tif"
        data, old = path.read_bytes(), path.stat()
        cell = self.land.read(path)[15, 15].tobytes()
        assert cell in data
        path.write_bytes(data.replace(cell, np.float64(1).tobytes(), 1))
        os.utime(path, ns=(old.st_atime_ns, old.st_mtime_ns))


@pytest.fixture
def job(land, dask, monkeypatch):
    monkeypatch.setattr(run, "LINES_IN_A_BATCH", 1)
    job = Job(land, dask)
    monkeypatch.chdir(job.own)
    return job


def once_past(share, action):
    """A `Progress` that acts once."""

    def progress(fraction):
        if fraction > share and not progress.acted:
            progress.acted = True
            action()

    progress.acted = False
    return progress


@pytest.mark.parametrize("kind", ["maps", "sweep"])
@pytest.mark.parametrize("copy", ["stale", "clipped", "missing"])
def test_a_worker_with_another_dem_stops_the_run_before_it_starts(job, land, kind, copy):
    job.share()
    if copy == "stale":
        job.dig(job.odd)
    elif copy == "clipped":
        job.put("dem.tif", land.raster(hill, width=60), job.odd)
    else:
        (job.odd / "dem.tif").unlink()
    seen, why = [], {"stale": "with other contents", "clipped": "bytes and not", "missing": "has no"}[copy]
    job.refused(kind, job.dem, why, progress=seen.append)
    assert not any(seen)


def test_the_cluster_serves_again_once_the_copy_is_mended_and_not_if_it_goes_stale_again(job):
    job.share()
    job.dig(job.odd)
    job.refused("maps", job.dem)
    shutil.copyfile(job.own / "dem.tif", job.odd / "dem.tif")
    np.testing.assert_equal(job.maps(), job.maps(scheduler=None))
    shutil.rmtree(job.out)
    job.out.mkdir()
    job.dig(job.odd)
    job.refused("maps", job.dem)


def test_every_input_is_checked(job, land):
    import fiona
    from shapely.geometry import box, mapping

    schema = {"geometry": "Polygon", "properties": {"c": "float"}}
    with fiona.open(job.own / "zones.shp", "w", "ESRI Shapefile", schema, crs=land.crs) as zones:
        zones.write({"geometry": mapping(box(*land.place([(0, 0), (100, 60)]).ravel())), "properties": {"c": 5.0}})
    rows = (f"P{at},{x},{y},{2 + at}" for at, (x, y) in enumerate(land.place([(10, 10), (90, 10), (50, 50)])))
    (job.own / "wells.csv").write_text("\n".join(["hole,easting,northing,water depth (m)", *rows]))
    (job.own / "mosaic.vrt").write_text(
        f"""<VRTDataset rasterXSize="50" rasterYSize="30"><SRS>{land.crs}</SRS>
        <GeoTransform>{land.west}, 2, 0, {land.south + 60}, 0, -2</GeoTransform>
        <VRTRasterBand dataType="Float64" band="1"><SimpleSource>
        <SourceFilename relativeToVRT="1">dem.tif</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>"""
    )
    job.dem = str(HERE / "mosaic.vrt")
    job.model = {
        "soil": {"cohesion": {"polygons": str(HERE / "zones.shp"), "field": "c"}},
        "depth": {"raster": job.put("depth.tif", land.raster(lambda x, y: 2 + x / 50))},
        "water": {"piezometers": {"path": str(HERE / "wells.csv")}},
    }
    shaking = Earthquake(RasterValue(job.put("pga.tif", land.raster(lambda x, y: 0.2 + y / 600))))
    job.share()
    for name in ("dem.tif", "mosaic.vrt", "depth.tif", "zones.shp", "zones.dbf", "zones.prj", "wells.csv", "pga.tif"):
        data = (job.own / name).read_bytes()
        (job.odd / name).write_bytes(data[:-1] + bytes([data[-1] ^ 1]))
        job.refused("maps", str(HERE / name), analysis=shaking)
        if name != "pga.tif":
            job.refused("sweep", str(HERE / name))
        (job.odd / name).write_bytes(data)
    side = job.odd / "depth.tif.aux.xml"
    side.write_text('<PAMDataset><PAMRasterBand band="1"><Scale>0.1</Scale></PAMRasterBand></PAMDataset>')
    job.refused("maps", "would also read", side.name)
    side.unlink()
    np.testing.assert_equal(job.maps(shaking, tile_size=20), job.maps(shaking, tile_size=20, scheduler=None))


def test_the_mask_and_relative_paths_are_the_clients(job, land):
    from shapely.geometry import box

    job.put("pga.tif", land.raster(lambda x, y: 0.3 + 0 * x))
    job.put("mask.gpkg", land.layer([box(0, 0, 50, 60)]))
    job.share()
    for folder in (job.good, job.odd):
        job.put("pga.tif", land.raster(lambda x, y: 0.1 + 0 * x), folder)
        job.put("mask.gpkg", land.layer([box(50, 0, 100, 60)]), folder)
    options = {"analysis": Earthquake(RasterValue("pga.tif")), "area": Area(mask=str(HERE / "mask.gpkg"))}
    np.testing.assert_equal(job.maps(**options), job.maps(**options, scheduler=None))


@pytest.mark.parametrize("kind", ["maps", "sweep"])
def test_a_worker_with_another_version_or_build_is_named(job, kind):
    def swap(module, name, value):
        from importlib import import_module

        module = import_module(f"headscarp.solver.{module}")
        old = getattr(module, name)
        setattr(module, name, module.__dict__.pop("kept") if value is None else value)
        module.kept = old

    job.share()
    for *place, value, words in (
        ("version", "VERSION", "0.0.9", ("has Headscarp 0.0.9", VERSION)),
        ("jobs.parcel", "_code_checksum", str, ("another build",)),
    ):
        job.dask.run("odd", swap, *place, value)
        try:
            job.refused(kind, *words)
        finally:
            job.dask.run("odd", swap, *place, None)


def test_a_copy_that_changes_in_mid_run_is_caught(job):
    job.share()
    change = once_past(0.2, lambda: [job.dig(job.good), job.dig(job.odd)])
    with pytest.raises(InputError, match=r"The worker \w+ at .* has another copy of .*dem.tif"):
        job.maps(progress=change, tile_size=4)
    assert not os.listdir(job.out)


def test_the_workers_let_go_of_a_job_that_fails_or_is_cancelled(job):
    def held():
        from headscarp.solver.jobs.parcel import _opened

        return len(_opened)

    def cancel():
        assert job.dask.run("odd", held) >= 1
        raise CancelledError

    job.share()
    with pytest.raises(CancelledError):
        job.maps(progress=once_past(0.1, cancel))
    job.dask.wait(lambda: not any(job.dask.client.run(held).values()))
    job.model = {"layers": [{"material": "soil"}]}
    with pytest.raises(InputError, match=r"^The infinite slope .* max_depth"):
        job.maps()
    assert not os.listdir(job.out)


@pytest.mark.parametrize("kind", ["maps", "sweep"])
def test_a_cluster_gives_the_same_results_as_threads_though_a_worker_stops(job, land, kind):
    depth = job.put("depth.tif", land.raster(lambda x, y: 3 + np.sin(x * y)))
    job.model = {"depth": {"raster": depth}, "water": {"recharge": 20, "transmissivity": 4}}
    job.share()
    stop = once_past(0.3, lambda: job.dask.kill("odd"))
    np.testing.assert_equal(getattr(job, kind)(progress=stop), getattr(job, kind)(scheduler=None))
    assert stop.acted


def test_a_worker_that_joins_without_headscarp_stops_the_run(job, monkeypatch):
    monkeypatch.setattr(cluster, "ROLL_CALL_SECONDS", 0)
    job.share(["good"])
    join = once_past(0, lambda: job.dask.join("bare", job.odd, bare=True))
    job.refused("maps", "cannot load Headscarp", worker="bare", progress=join, tile_size=2)


def test_no_section_counts_from_a_worker_that_restarts_with_a_stale_copy(job, monkeypatch):
    """The client never hears that it came, so only the check that goes with each item can catch it."""

    def restart(folder):
        job.dask.kill("good")
        job.dask.join("good", folder)

    monkeypatch.setattr(cluster, "ROLL_CALL_SECONDS", 10**6)
    job.share(["good"])
    job.dig(job.odd)
    stale = once_past(0.02, lambda: restart(job.odd))
    job.refused("sweep", job.dem, worker="good", leaves=["fs.tif.resume"], progress=stale)
    job.dask.staff(good=job.good)
    np.testing.assert_equal(job.sweep(), job.sweep(scheduler=None))


def lone_scheduler():
    return distributed.LocalCluster(
        n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0", scheduler_kwargs={"dashboard": False}
    )


def map_on(land, scheduler, **options):
    with land.ground() as ground:
        write_maps(ground, PLAIN, {"fs": land.path()}, scheduler=scheduler, **options)


def test_a_scheduler_with_no_workers_is_named(land, monkeypatch):
    monkeypatch.setattr(cluster, "PATIENCE_SECONDS", 0.2)
    with lone_scheduler() as running, pytest.raises(HeadscarpError, match="no workers"):
        map_on(land, running.scheduler_address)


def test_a_scheduler_that_stops_ends_the_run(land, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 1)
    with lone_scheduler() as running, pytest.raises(HeadscarpError, match="was lost"):
        calls = iter(range(10**6))
        map_on(land, running.scheduler_address, progress=lambda _: next(calls) == 3 and running.close())


def test_an_address_where_no_scheduler_listens_is_refused(land, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as held, pytest.raises(InputError, match="No Dask scheduler"):
        held.bind(("127.0.0.1", 0))
        map_on(land, f"tcp://127.0.0.1:{held.getsockname()[1]}")
