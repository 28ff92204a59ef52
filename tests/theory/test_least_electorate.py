import json
import os
import random
import signal
import subprocess
import sys
import time

import pytest

import braidvote as bv
from braidvote import theory
from braidvote.cli.main import run
from braidvote.errors import EngineError
from braidvote.isolation import isolated
from braidvote.theory.paradoxes import least_electorate, small_tallies

ENDLESS = ["paradox", "--rule", "1000000,1,0", "A>B>C", "--rule", "1000000,2,0", "C>B>A", "--fewest"]
NINE = ["paradox", "--rule", "plurality", "A>B>C", "--rule", "borda", "C>B>A", "--fewest"]


@pytest.fixture
def solver_alone(monkeypatch):
    """Leave all the work to HiGHS."""
    monkeypatch.setattr(small_tallies, "_MOST_ROWS_TO_TRY", 1)
    monkeypatch.setattr(small_tallies, "by_search", lambda *_: None)


def test_six_voters_do_it(cli):
    rules = ["--rule", "1,0.21200894,0", "A>B>C", "--rule", "1,0.7049547,0", "C>B>A"]
    status, out, err = cli("paradox", *rules, "--fewest", "--json")
    assert (status, err, json.loads(out)["voters"], json.loads(out)["least"]) == (0, "", 6, "proof")


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.filterwarnings("ignore:.*may not be the least")
def test_weights_near_ten_million_never_fail(solver_alone, seed):
    source = random.Random(seed)
    wishes = {(10**7, source.randrange(10**7), 0): bv.Face(list(order)) for order in ("ABC", "CBA")}
    profile = theory.paradox(wishes, fewest=True, seconds=0.3)
    assert {rule: profile.outcome(rule) for rule in wishes} == wishes


def test_the_solvers_word_is_passed_on_as_such(cli, solver_alone):
    status, out, err = cli(*NINE, "--json")
    assert (status, err, json.loads(out)["voters"], json.loads(out)["least"]) == (0, "", 9, "solver")


def crash(*_, seconds):
    raise EngineError("HiGHS crashed, so there is no answer")


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (lambda *_, seconds: (0, [1] * 9), "fails the exact check"),
        (lambda *_, seconds: (1, None), "time limit"),
        (lambda *_, seconds: (0, None), "gave up"),
        (crash, "HiGHS crashed"),
    ],
)
def test_a_failure_falls_back_and_says_so(cli, solver_alone, monkeypatch, reply, cause):
    monkeypatch.setattr(least_electorate, "isolated", reply)
    with pytest.warns(bv.BraidvoteWarning, match=f"may not be the least.*{cause}"):
        profile = theory.paradox({"plurality": "A > B > C", "borda": "C > B > A"}, fewest=True)
    assert [str(profile.outcome(rule)) for rule in ("plurality", "borda")] == ["A > B > C", "C > B > A"]
    status, out, err = cli(*NINE)
    assert (status, "may not be the least" in out, cause in err) == (0, True, True)


def test_the_time_limit_leaves_clean_json(capfd, solver_alone):
    assert run([*ENDLESS, "--seconds", "0.2", "--json"]) == 0
    out, err = capfd.readouterr()
    assert (json.loads(out)["least"], err.count("\n"), "may not be the least" in err) == (None, 1, True)


def test_a_solver_that_never_looks_at_the_clock_is_stopped(cli, solver_alone, monkeypatch):
    monkeypatch.setattr(least_electorate, "_SECONDS_OF_GRACE", 0)
    monkeypatch.setattr(least_electorate, "isolated", lambda *_, seconds: isolated("", signal.pause, seconds=seconds))
    status, out, err = cli(*NINE, "--seconds", "0.1", "--json")
    assert (status, json.loads(out)["least"], "time limit of 0.1 s" in err) == (0, None, True)


def test_ctrl_c_stops_the_solver():
    script = (
        "import sys; from braidvote.cli.main import main; from braidvote.theory.paradoxes import least_electorate as m;"
        "from braidvote.theory.paradoxes import small_tallies; small_tallies._MOST_ROWS_TO_TRY = 1;"
        "real = m.isolated; m.isolated = "
        "lambda *a, **k: print(flush=True) or real(*a, **k);sys.exit(main())"
    )
    command = [sys.executable, "-c", script, *ENDLESS, "--seconds", "600"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, start_new_session=True) as process:
        process.stdout.readline()
        time.sleep(1.5)
        os.killpg(process.pid, signal.SIGINT)
        assert (process.communicate(timeout=60), process.returncode) == ((b"", b""), 130)
