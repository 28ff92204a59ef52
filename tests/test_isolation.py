import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from braidvote.errors import EngineError, InputError, TooLargeError
from braidvote.exact import to_rational
from braidvote.isolation import isolated, watching


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True).stdout
    return state.strip()[:1] not in ("", "Z")


def wait_for_end(pid):
    deadline = time.monotonic() + 20
    while is_running(pid):
        assert time.monotonic() < deadline


def run_script(script, **variables):
    """What a new Python prints, which knows `isolated`."""
    command = [sys.executable, "-c", f"import os, sys\nfrom braidvote.isolation import isolated\n{script}"]
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | variables)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def test_one_other_process_serves_many_calls_and_prints_nothing(capfd):
    worker = isolated("Python", os.getpid)
    assert isolated("Python", os.write, 1, b"noise") == 5
    assert isolated("Python", os.getpid) == worker != os.getpid()
    assert capfd.readouterr() == ("", "")


def test_a_worker_that_has_grown_large_is_not_kept():
    worker = isolated("Python", os.getpid)
    isolated("Python", exec, "b'x' * (210 << 20)")
    assert not is_running(worker)


def test_threads_get_their_own_answers():
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(lambda x: isolated("Python", abs, -x), range(200))) == list(range(200))


def test_a_forked_caller_starts_its_own_worker():
    script = (
        "ask = lambda: isolated('Python', os.getpid)\n"
        "first = ask()\n"
        "if not os.fork(): print(ask() != first, flush=True); os._exit(0)\n"
        "os.wait(); print(ask() == first)"
    )
    assert run_script(script) == "True\nTrue\n"


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        ((signal.raise_signal, signal.SIGFPE), EngineError, r"^Solver crashed \(Floating.point exception"),
        ((os._exit, 3), EngineError, "^Solver crashed, "),
        ((exec, "raise ValueError('two\\nlines')"), EngineError, "^Solver failed: two lines$"),
        ((to_rational, "x"), InputError, "expected a number"),
    ],
)
def test_a_failure_is_an_error_of_ours_and_the_next_call_works(call, error, message):
    with pytest.raises(error, match=message):
        isolated("Solver", *call)
    assert isolated("Solver", abs, -1) == 1


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce the limit")
def test_memory_is_capped(monkeypatch):
    monkeypatch.setenv("BRAIDVOTE_MEMORY_GB", "1")
    with pytest.raises(TooLargeError, match="Solver needs more than 1 GB"):
        isolated("Solver", exec, "bytes(3 << 29)")


def test_a_long_call_is_reported_and_its_watcher_can_stop_it():
    worker, reports = isolated("Python", os.getpid), []

    def watcher(engine, seconds):
        reports.append((engine, seconds and seconds > 0))
        if seconds:
            raise InterruptedError

    with watching(watcher), pytest.raises(InterruptedError):
        isolated("Sleeper", signal.pause)
    assert reports == [("Sleeper", True), ("Sleeper", None)]
    assert not is_running(worker)


def test_the_caller_holds_the_deadline():
    worker = isolated("Python", os.getpid)
    with pytest.raises(TimeoutError):
        isolated("Sleeper", signal.pause, seconds=0.1)
    assert not is_running(worker)


def test_a_system_that_refuses_the_memory_cap_still_gets_answers(tmp_path):
    """macOS is reported to be one."""
    refusal = "import resource as r; r.setrlimit = lambda kind, limits: kind == r.RLIMIT_DATA and int('refused')"
    (tmp_path / "sitecustomize.py").write_text(refusal)
    assert run_script("print(isolated('Python', abs, -7))", PYTHONPATH=str(tmp_path)) == "7\n"


def test_a_worker_runs_engines_in_place_unless_they_are_kept_apart():
    script = """
import os
from braidvote.isolation import engines_apart, isolated
with engines_apart():
    assert isolated("Python", os.getpid) != os.getpid()
assert isolated("Python", os.getpid) == os.getpid()
"""
    assert isolated("Python", exec, script) is None


def test_a_python_that_prints_as_it_starts_does_no_harm(tmp_path):
    (tmp_path / "sitecustomize.py").write_text("print('hello', flush=True)")
    assert run_script("print(isolated('Python', abs, -7))", PYTHONPATH=str(tmp_path)) == "hello\n7\n"


def test_the_working_directory_may_be_gone(tmp_path):
    script = f"os.chdir({str(tmp_path)!r}); os.rmdir(os.getcwd()); print(isolated('Python', abs, -7))"
    assert run_script(script) == "7\n"


def test_the_standard_streams_may_be_closed():
    script = "saved = os.dup(1); os.closerange(0, 3); os.write(saved, isolated('Python', bytes.upper, b'ok'))"
    assert run_script(script) == "OK"


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lists a process's threads")
def test_scipy_starts_no_threads_whatever_the_cores():
    count = "__import__('scipy.linalg') and len(__import__('os').listdir('/proc/self/task'))"
    assert run_script(f"print(isolated('Python', eval, {count!r}))", OPENBLAS_NUM_THREADS="32") == "1\n"


@pytest.mark.skipif(sys.platform != "linux", reason="other systems cannot tie a process to its parent")
def test_a_killed_guard_takes_its_worker_along():
    worker, guard = isolated("Python", os.getpid), isolated("Python", os.getppid)
    with pytest.raises(EngineError, match=r"crashed \(Killed"):
        isolated("Solver", exec, f"import os, signal; os.kill({guard}, signal.SIGKILL); signal.pause()", seconds=20)
    wait_for_end(worker)


ENDLESS = {
    "cddlib": "Cone(28, [[k**j for j in range(28)] for k in range(60)]).inequalities()",
    "FLINT": "dual_basis([[random.getrandbits(300) for _ in range(250)] for _ in range(250)])",
    "Normaliz": "slice_volume(25, [[random.randint(-9, 12) for _ in range(25)] for _ in range(25)])",
}


@pytest.mark.parametrize(("engine", "stop"), [*((name, signal.SIGINT) for name in ENDLESS), ("FLINT", signal.SIGKILL)])
def test_an_engine_stops_with_its_caller(engine, stop):
    script = f"""
import os, random, signal
from braidvote import isolation
from braidvote.polyhedra.cone import Cone
from braidvote.polyhedra.linear import dual_basis
from braidvote.polyhedra.volume import slice_volume
signal.signal(signal.SIGINT, signal.default_int_handler)
random.seed(1)
worker = isolation.isolated("Python", os.getpid)
with isolation.watching(lambda name, seconds: name == {engine!r} and print(worker, flush=True)):
    {ENDLESS[engine]}
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as caller:
        worker = int(caller.stdout.readline())
        caller.send_signal(stop)
        assert (b"KeyboardInterrupt" in caller.communicate()[1]) == (stop == signal.SIGINT)
    wait_for_end(worker)
