"""Settings and fixtures for the tests and for the examples in docstrings and docs."""

import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import braidvote as bv

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None,
                          suppress_health_check=list(HealthCheck))  # fmt: skip
settings.load_profile("seeded")

ROOT = Path(__file__).parent


def pytest_configure():
    # A shell starts a background job with Ctrl-C ignored. The processes that the tests interrupt would inherit that.
    if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def _same_terminal(monkeypatch):
    """Output must not depend on the terminal that runs the tests, whose width xdist passes on to its workers."""
    monkeypatch.setenv("COLUMNS", "100")
    monkeypatch.setenv("PYTHON_COLORS", "0")


@pytest.fixture(scope="session")
def paper():
    """The election of the paper's Example 2.1."""
    return bv.Profile({(2, 3, 4, 1): 8, (1, 3, 2, 4): 5, (4, 3, 2, 1): 10, (2, 3, 1, 4): 8, (4, 1, 3, 2): 7})


@pytest.fixture(scope="session")
def shared():
    """The folder of real elections and ballot files beside the checkout."""
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        pytest.skip("the real elections are not beside the checkout")
    return folder


@pytest.fixture
def cli(capsys):
    """Run a command in this process, and return its exit status, stdout and stderr."""
    from braidvote.cli.main import run

    def command(*words):
        status = run([str(word) for word in words])
        return (status, *capsys.readouterr())

    return command


@pytest.fixture(autouse=True)
def _examples(request, doctest_namespace, paper):
    """Examples see `bv` and the paper's election, and run in a scratch folder that holds `examples`."""
    if isinstance(request.node, pytest.DoctestItem):
        doctest_namespace.update(bv=bv, paper=paper)
        folder = request.getfixturevalue("tmp_path")
        (folder / "examples").symlink_to(ROOT / "examples")
        request.getfixturevalue("monkeypatch").chdir(folder)
