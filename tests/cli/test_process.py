"""What only a real process shows: pipes, signals and terminals."""

import fcntl
import json
import math
import os
import pty
import shutil
import signal
import struct
import subprocess
import sys
import termios
import time
import warnings
from fractions import Fraction
from pathlib import Path

import pytest

import braidvote as bv
from braidvote import theory
from braidvote.cli.output import json_text
from braidvote.errors import BraidvoteWarning
from braidvote.exact import vector_from_json

PACKAGE = Path(bv.__file__).parent
PAPER = PACKAGE.parent / "examples" / "paper.soc"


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


def redirected(redirection, *words):
    """Streams are buffered, as users have them: then a failed write shows late, and again at exit."""
    command = ["sh", "-c", f'exec "$@" {redirection}', "-", sys.executable, "-m", "braidvote", *map(str, words)]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | {"PYTHONUNBUFFERED": ""})


def to_full_disk(redirection, *values):
    return pytest.param(redirection, *values, marks=pytest.mark.skipif(sys.platform != "linux", reason="no /dev/full"))


@pytest.mark.parametrize("redirection", ["2>&-", "<&- 2>&-", to_full_disk("2>/dev/full")])
def test_without_stderr_the_answer_comes_alone(redirection):
    done = redirected(redirection, "count", PAPER, "--json")
    assert (done.returncode, json.loads(done.stdout)["chambers"]) == (0, 8)


@pytest.mark.parametrize(
    ("redirection", "words", "cause"),
    [
        (">&-", ["count", PAPER], "it is closed"),
        (">&-", ["--help"], "it is closed"),
        to_full_disk(">/dev/full", ["rankings", PAPER], "No space left on device"),
    ],
)
def test_an_answer_that_cannot_be_written_is_an_error(redirection, words, cause):
    done = redirected(redirection, *words)
    assert (done.returncode, done.stderr.splitlines()[-1]) == (2, f"braidvote: cannot write to stdout: {cause}")


def test_a_clone_without_its_kernel_says_what_to_do(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "braidvote", ignore=shutil.ignore_patterns("*.so", "*.cpp", "__pycache__"))
    # Without -S, an editable installation would lend its kernel to the copy.
    command = [sys.executable, "-S", "-m", "braidvote", "count", PAPER]
    done = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert str(tmp_path / "braidvote") in done.stderr
    assert "Start Python in another folder" in done.stderr


@pytest.fixture
def long_numbers():
    """Python prints integers of any length, as it does for our command line."""
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    yield
    sys.set_int_max_str_digits(limit)


def test_json_has_no_number_that_python_refuses_to_load(long_numbers):
    longest, name = 10**4300 - 1, "7" * 5000
    numbers = [longest, longest + 1, -longest - 1, Fraction(1, longest + 1)]
    text = json_text({name: numbers, "others": [name, 0.1, None, True]})
    sys.set_int_max_str_digits(4300)
    loaded = json.loads(text)
    assert [type(number) for number in loaded[name]] == [int, str, str, str]
    assert list(vector_from_json(loaded[name])) == numbers
    assert loaded["others"] == [name, 0.1, None, True]


def test_help_loads_none_of_the_mathematics():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "braidvote", "--help"], capture_output=True, text=True
    )
    assert "analyze" in done.stdout
    assert "braidvote.braid" not in done.stderr


def test_a_warning_is_shown_once_in_each_run(cli, monkeypatch):
    def doubtful(_):
        for message in ("one", "two", "one"):
            warnings.warn(message, BraidvoteWarning, stacklevel=1)

    monkeypatch.setattr("braidvote.cli.enumeration.count", doubtful)
    assert cli("count", PAPER) == cli("count", PAPER) == (0, "", "warning: one\nwarning: two\n")
