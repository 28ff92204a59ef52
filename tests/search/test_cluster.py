"""Dask, on loopback: what works, and each way in which it fails."""

import contextlib
import json
import math
import os
import signal
import socket
import subprocess
import sys
import threading
import time

import pytest
from distributed import Client, LocalCluster
from distributed.versions import get_versions

import braidvote as bv
from braidvote import theory
from braidvote.errors import BraidvoteWarning, EngineError
from braidvote.search import cluster as door
from braidvote.search import tasks

LOOPBACK = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
# Dask serves some pages over HTTP even with no dashboard.
QUIET = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}


def cone(n):
    return theory.extremal_profile(n).outcome_cone()


def counted(checkpoint):
    return sum(json.loads(checkpoint.read_text())["state"]["counts"]) if checkpoint.exists() else 0


@pytest.fixture(scope="module")
def cluster():
    settings = {"scheduler_kwargs": QUIET, "worker_dashboard_address": None, **LOOPBACK}
    with LocalCluster(n_workers=2, **settings) as running, Client(running, set_as_default=False) as client:
        yield client


@pytest.fixture
def begun(tmp_path):
    """The command for a count that has a checkpoint, which must come through the test and resume."""
    ballots, checkpoint = tmp_path / "extremal.soc", tmp_path / "count.json"
    bv.write(theory.extremal_profile(9), ballots)
    whole = bv.read(ballots).outcome_cone()
    whole.count_within(0.001, checkpoint=checkpoint, jobs=1)
    assert json.loads(checkpoint.read_text())["state"]["pending"]
    yield "count", ballots, "--checkpoint", checkpoint
    assert whole.n_chambers(checkpoint=checkpoint, jobs=1) == 8 * math.factorial(8)


def refusal(result):
    status, out, err = result
    lines = [line for line in err.splitlines() if not line.startswith("Read ")]
    assert (status, out, len(lines)) == (2, "", 1), err
    return lines[0]


def test_the_commands_run_on_a_cluster(cluster, cli):
    address = cluster.scheduler.address
    status, out, _ = cli("verify", 6, "--scheduler", address, "--json")
    assert (status, json.loads(out)["extremal_chambers"]) == (0, 600)
    command = ("experiment", 4, "--voters", 5, "--trials", 30, "--json")
    assert cli(*command, "--scheduler", address)[1] == cli(*command, "--jobs", 1)[1]


@pytest.mark.parametrize("address", ["", "tcp://", "127.0.0.1", "tcp://127.0.0.1:port", "127.0.0.1:99999", "::1:8786"])
def test_a_malformed_address_is_refused_before_it_is_looked_up(address, cli, begun, monkeypatch):
    monkeypatch.setattr("distributed.Client", None)
    assert "expected a scheduler's address" in refusal(cli(*begun, "--scheduler", address))


@pytest.mark.parametrize("scheme", ["tcp", "carrierpigeon"])
def test_an_address_with_no_scheduler(scheme, cli, begun, monkeypatch):
    monkeypatch.setattr(door, "_SECONDS_TO_CONNECT", 0.2)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = f"{scheme}://127.0.0.1:{silent.getsockname()[1]}"
        assert "cannot reach a Dask scheduler" in refusal(cli(*begun, "--scheduler", address))


@contextlib.contextmanager
def patched_workers(client, patch):
    client.run(exec, f"import sys; from unittest.mock import patch; {patch}.start()", {})
    try:
        yield
    finally:
        client.run(exec, "from unittest.mock import patch; patch.stopall()", {})


def test_a_worker_without_braidvote(cluster, cli, begun):
    with patched_workers(cluster, "patch.dict(sys.modules, braidvote=None)"):
        assert "lacks braidvote" in refusal(cli(*begun, "--scheduler", cluster.scheduler.address))


def test_a_worker_with_another_braidvote(cluster, cli, begun, monkeypatch):
    monkeypatch.setattr(door, "fingerprint", lambda: "9.9 (elsewhere)")
    line = refusal(cli(*begun, "--scheduler", cluster.scheduler.address))
    assert f"has braidvote {bv.__version__} (" in line
    assert "this machine 9.9" in line


def test_a_worker_with_another_dask(cluster, cli, begun):
    packages = get_versions()["packages"] | {"dask": "2001.1"}
    with patched_workers(cluster, f"patch('distributed.versions.get_package_info', return_value={packages})"):
        assert "has dask 2001.1" in refusal(cli(*begun, "--scheduler", cluster.scheduler.address))


def test_a_task_that_fails_is_an_error_of_ours(cluster):
    with door.Cluster(cluster.get_executor(pure=False)) as watched, pytest.raises(EngineError, match="by zero"):
        watched.submit(divmod, 1, 0).result()


def test_the_count_stays_exact_when_a_worker_is_killed(cluster, monkeypatch):
    monkeypatch.setattr(tasks, "_SECONDS_BETWEEN_REPORTS", 0.05)
    victim, killed_at = next(iter(cluster.run(os.getpid).values())), []

    def kill(done, _):
        if done and not killed_at:
            os.kill(victim, signal.SIGKILL)
            killed_at.append(done)

    assert cone(11).n_chambers(executor=cluster.get_executor(pure=False), progress=kill) == 36_288_000
    assert 0 < killed_at[0] < 36_288_000 / 2


def test_we_say_that_we_wait_for_a_worker():
    settings = {"scheduler_kwargs": QUIET, "processes": False, "protocol": "tcp", **LOOPBACK}
    with LocalCluster(n_workers=0, **settings) as empty, Client(empty, set_as_default=False) as client:
        executor = client.get_executor(pure=False)
        with pytest.warns(BraidvoteWarning, match="no worker: waiting") as said:

            def join():
                while not said:
                    time.sleep(0.01)
                empty.scale(1)

            threading.Thread(target=join, daemon=True).start()
            assert cone(6).n_chambers(executor=executor) == 600


def test_a_scheduler_that_dies_costs_one_line_and_no_work(tmp_path):
    ballots, checkpoint = tmp_path / "extremal.soc", tmp_path / "count.json"
    bv.write(theory.extremal_profile(16), ballots)
    serve = (
        "import sys; from distributed import LocalCluster;"
        f"c = LocalCluster(n_workers=1, processes=False, protocol='tcp', scheduler_kwargs={QUIET}, **{LOOPBACK});"
        "print(c.scheduler_address, flush=True); sys.stdin.read()"
    )
    count = (
        "import sys; from braidvote.search import tasks; tasks._SECONDS_BETWEEN_SAVES = 0;"
        "from braidvote.cli.main import main; sys.exit(main())"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", serve], **pipes) as scheduler:
        words = ["count", ballots, "--checkpoint", checkpoint, "--scheduler", scheduler.stdout.readline().strip()]
        with subprocess.Popen([sys.executable, "-c", count, *words], **pipes) as process:
            while process.poll() is None and not (before := counted(checkpoint)):
                time.sleep(0.01)
            scheduler.kill()
            out, err = process.communicate()
    assert "connection to the Dask scheduler was lost" in refusal((process.returncode, out, err))
    assert bv.read(ballots).outcome_cone().count_within(0.05, checkpoint=checkpoint).value >= before > 0
