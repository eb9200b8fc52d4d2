"""A real Dask scheduler and workers, all on the loopback interface."""

import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from flpdsl.sweeps.cluster import Cluster
from tests.sweeps.cases import SHOP, saved, sweep, timeless, wait_until

distributed = pytest.importorskip("distributed")

# A worker. Given a file's name, it writes that file in its first run and never finishes the run.
WORKER = """
import asyncio, pathlib, sys, threading
import distributed
from flpdsl.sweeps import work

def hang(*_, **__):
    pathlib.Path(sys.argv[2]).touch()
    threading.Event().wait()

async def main():
    options = dict(nthreads=1, host="127.0.0.1", dashboard=False, dashboard_address="127.0.0.1:0")
    async with distributed.Worker(sys.argv[1], death_timeout=30, **options) as worker:
        await worker.finished()

if sys.argv[2:]:
    work.solve = hang
asyncio.run(main())
"""


@pytest.fixture
def cluster(monkeypatch):
    monkeypatch.setattr(Cluster, "patience", 60)  # a busy machine must not pass for a silent scheduler
    options = {"host": "127.0.0.1", "dashboard_address": None, "processes": False, "protocol": "tcp://"}
    options["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=0, **options) as started:
        yield started


def hire(stack, cluster, folder, *arguments):
    """Workers run in a folder of their own, without the model."""
    command = [sys.executable, "-c", WORKER, cluster.scheduler_address, *arguments]
    worker = stack.enter_context(subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL))
    stack.callback(worker.kill)
    return worker


def test_a_cluster_that_loses_a_worker_gives_the_same_rows(tmp_path, monkeypatch, cluster):
    monkeypatch.chdir(tmp_path)
    saved(tmp_path, SHOP)
    (elsewhere := tmp_path / "elsewhere").mkdir()
    arguments = ("model.flp", "--vary", "fleet=0,1,2", "--seeds", 3, "--json")
    with ExitStack() as stack, ThreadPoolExecutor(1) as pool:
        doomed = hire(stack, cluster, elsewhere, "busy")
        hire(stack, cluster, elsewhere)
        local = sweep(*arguments, "--workers", 2)
        wait_until(lambda: len(cluster.scheduler.workers) == 2)
        killed = pool.submit(lambda: wait_until((elsewhere / "busy").exists) and doomed.kill())
        remote = sweep(*arguments, "--cluster", cluster.scheduler_address)
        killed.result()
    assert (local.exit_code, remote.exit_code) == (0, 0)
    assert timeless(remote.stdout) == timeless(local.stdout)


def test_a_scheduler_that_goes_away_is_reported(tmp_path, cluster):
    with ThreadPoolExecutor(1) as pool:
        pool.submit(lambda: wait_until(lambda: cluster.scheduler.tasks) and cluster.close())
        result = sweep(saved(tmp_path, SHOP), "--vary", "fleet=1", "--cluster", cluster.scheduler_address)
    assert result.exit_code == 2
    assert "no workers yet" in result.stderr
    assert "lost the Dask scheduler" in result.stderr


@pytest.mark.parametrize("listening", [False, True], ids=["closed", "silent"])
def test_an_unreachable_scheduler_is_reported(tmp_path, monkeypatch, listening):
    monkeypatch.setattr(Cluster, "patience", 0.3)
    with socket.socket() as port:
        port.bind(("127.0.0.1", 0))
        if listening:
            port.listen()
        address = f"tcp://127.0.0.1:{port.getsockname()[1]}"
        result = sweep(saved(tmp_path, SHOP), "--vary", "fleet=1", "--cluster", address)
    assert result.exit_code == 2
    assert f"cannot reach a Dask scheduler at {address}" in result.stderr


def test_a_missing_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    result = sweep(saved(tmp_path, SHOP), "--vary", "fleet=1", "--cluster", "tcp://127.0.0.1:1")
    assert 'needs the "cluster" extra' in result.stderr
