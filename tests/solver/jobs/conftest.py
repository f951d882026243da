import json
import os
import subprocess
import sys
import time

import pytest

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


class LocalDask:
    """A scheduler and its workers, each a process on loopback. The scheduler has no data, and no Headscarp."""

    def __init__(self, folder):
        self.folder, self._processes = folder, {}
        (folder / "bare/headscarp").mkdir(parents=True)
        (folder / "bare/headscarp/__init__.py").write_text("raise ImportError('it is not installed')")

    def open(self):
        from distributed import Client

        file = self.folder / "scheduler.json"
        self._start("scheduler", "dask_scheduler", "--port", 0, "--scheduler-file", file, cwd=self.folder, bare=True)
        self.wait(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        self.address = json.loads(file.read_text())["address"]
        self.client = Client(self.address, set_as_default=False)

    def close(self):
        if hasattr(self, "client"):
            self.client.close()
        for process in self._processes.values():
            process.kill()
            process.wait()

    @property
    def workers(self):
        """Their addresses, by name."""
        return {facts["name"]: address for address, facts in self.client.scheduler_info()["workers"].items()}

    def staff(self, **folders):
        """Have just the workers of these names, each working in its folder."""
        for name in self._processes.keys() - {"scheduler", *folders}:
            self.kill(name)
        for name in folders.keys() - self._processes.keys():
            self.join(name, folders[name], wait=False)
        self.wait(lambda: self.workers.keys() == folders.keys())
        for name, folder in folders.items():
            self.run(name, os.chdir, str(folder))

    def join(self, name, folder, bare=False, wait=True):
        options = ("--name", name, "--no-nanny", "--nthreads", 2, "--local-directory", self.folder)
        self._start(name, "dask_worker", self.address, *options, cwd=folder, bare=bare)
        self.wait(lambda: not wait or name in self.workers)

    def kill(self, name):
        process = self._processes.pop(name)
        process.kill()
        process.wait()
        self.wait(lambda: name not in self.workers)

    def run(self, name, function, *arguments):
        return self.client.run(function, *arguments, workers=[self.workers[name]]).popitem()[1]

    def wait(self, condition):
        for _ in range(2400):
            if condition():
                return
            assert all(process.poll() is None for process in self._processes.values()), self._logs()
            time.sleep(0.05)
        pytest.fail(self._logs())

    def _logs(self):
        return "\n".join(log.read_text() for log in self.folder.glob("*.log"))

    def _start(self, name, program, *words, cwd, bare):
        # Otherwise each would wait half a minute for the data of a worker that was killed.
        environment = {**os.environ, "DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "4s"}
        if bare:
            environment["PYTHONPATH"] = str(self.folder / "bare")
        command = [sys.executable, "-m", f"distributed.cli.{program}", *map(str, words), *LOOPBACK]
        with open(self.folder / f"{name}.log", "a") as log:
            self._processes[name] = subprocess.Popen(command, cwd=cwd, env=environment, stdout=log, stderr=log)


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    pytest.importorskip("distributed", reason="the extra `cluster` is not installed")
    cluster = LocalDask(tmp_path_factory.mktemp("dask"))
    try:
        cluster.open()
        yield cluster
    finally:
        cluster.close()
