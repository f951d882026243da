import socket

import numpy as np
import pytest

from headscarp.solver.errors import HeadscarpError, InputError
from headscarp.solver.jobs import cluster
from headscarp.solver.jobs.runner import Runner
from headscarp.solver.region.infinite_slope import InfiniteSlope

distributed = pytest.importorskip("distributed", reason="the extra `cluster` is not installed")


def local_cluster(workers):
    return distributed.LocalCluster(n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)


def run_on(scheduler, **options):
    with Runner(abs, scheduler=scheduler) as runner:
        return list(runner.results([1], **options))


def test_a_cluster_gives_the_same_raster_as_threads_though_a_worker_stops(site):
    depth = {"raster": site.raster(np.random.default_rng(0).uniform(1, 3, (70, 90)))}
    dem, model = site.hills(), site.model(depth=depth, water={"recharge": 20, "transmissivity": 40})
    expected = site.maps(InfiniteSlope(), dem, model)
    with local_cluster(2) as running, distributed.Client(running, set_as_default=False) as client:
        address, stopped = running.scheduler_address, []

        def stop_a_worker(fraction):
            if fraction > 0.3 and not stopped:
                stopped.append(running.workers.pop(0))
                stopped[0].process.process.kill()

        found = site.maps(InfiniteSlope(), dem, model, scheduler=address, tile_size=8, progress=stop_a_worker)
        assert stopped
        client.sync(stopped[0].close)
        np.testing.assert_array_equal(found.fs, expected.fs)
        np.testing.assert_array_equal(found.depth, expected.depth)
        with pytest.raises(InputError, match="max_depth"):
            site.maps(InfiniteSlope(), dem, site.model(layers=[{"material": "soil"}]), scheduler=address)


def test_a_scheduler_with_no_workers_is_named(monkeypatch):
    monkeypatch.setattr(cluster, "PATIENCE_SECONDS", 0.2)
    with local_cluster(0) as running, pytest.raises(HeadscarpError, match="no workers"):
        run_on(running.scheduler_address)


def test_a_scheduler_that_stops_ends_the_run(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 1)
    with local_cluster(0) as running, pytest.raises(HeadscarpError, match="was lost"):
        calls = iter(range(10**6))
        address = running.scheduler_address
        run_on(address, progress=lambda _: next(calls) == 2 and running.close())


def test_an_address_where_no_scheduler_listens_is_refused(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as held, pytest.raises(InputError, match="No Dask scheduler"):
        held.bind(("127.0.0.1", 0))
        run_on(f"tcp://127.0.0.1:{held.getsockname()[1]}")
