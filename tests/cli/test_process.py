"""What only a real process shows: pipes, signals and terminals."""

import fcntl
import json
import math
import os
import pty
import signal
import struct
import subprocess
import sys
import termios
import time

import pytest

import braidvote as bv
from braidvote import theory


@pytest.fixture(scope="module")
def endless(tmp_path_factory):
    """A month of counting, and yet few enough rankings for the progress bar to forecast."""
    path = tmp_path_factory.mktemp("ballots") / "extremal.soc"
    bv.write(theory.extremal_profile(16), path)
    return path


def stay_stoppable():
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # A background shell ignores it.
    signal.alarm(120)  # A test that waits in vain then fails, and leaves no count running.


def start(*words, **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    command = [sys.executable, "-m", "braidvote", *map(str, words)]
    return subprocess.Popen(command, text=True, preexec_fn=stay_stoppable, **streams)


def test_a_closed_pipe_ends_a_listing_quietly(endless):
    with start("rankings", endless) as process:
        assert " > " in process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read().splitlines()[1:] == []
    assert process.returncode == 0


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_terminal_shows_progress_and_ctrl_c_stops_the_count(endless, jobs):
    screen, terminal = pty.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 120, 0, 0))
    with start("count", endless, "--jobs", jobs, stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        while b"(an estimate)" not in shown:
            shown += os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
        assert process.stdout.read() == ""
    os.close(screen)
    assert process.returncode == 130
    assert b"it/s" not in shown


def test_a_killed_count_resumes(tmp_path, cli):
    ballots, checkpoint = tmp_path / "extremal.soc", tmp_path / "count.json"
    bv.write(theory.extremal_profile(10), ballots)
    script = (
        "from braidvote.search import tasks; tasks._SECONDS_BETWEEN_SAVES = 0;"
        "from braidvote.cli.main import main; main()"
    )
    words = ["count", ballots, "--checkpoint", checkpoint, "--jobs", "1", "--json"]
    with subprocess.Popen([sys.executable, "-c", script, *words], stdout=subprocess.DEVNULL) as process:
        while process.poll() is None and not (
            checkpoint.exists() and sum(json.loads(checkpoint.read_text())["state"]["counts"])
        ):
            time.sleep(0.002)
        process.kill()
    assert json.loads(checkpoint.read_text())["state"]["pending"]
    assert json.loads(cli(*words)[1])["chambers"] == 9 * math.factorial(9)


def test_help_loads_none_of_the_mathematics():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "braidvote", "--help"], capture_output=True, text=True
    )
    assert "analyze" in done.stdout
    assert "braidvote.braid" not in done.stderr
