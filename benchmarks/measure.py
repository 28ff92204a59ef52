"""Time and peak memory of a process."""

from __future__ import annotations

import os
import resource
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def peak_megabytes(usage: resource.struct_rusage | None = None) -> float:
    """Of this process, unless another's usage is given."""
    peak = (usage or resource.getrusage(resource.RUSAGE_SELF)).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


def command(output: Path, *words: object) -> Cost:
    """Run a whole braidvote command, start-up included, with its stdout sent to a file."""
    start = time.perf_counter()
    with output.open("w") as stream:
        arguments = [sys.executable, "-m", "braidvote", *map(str, words)]
        _, status, usage = os.wait4(subprocess.Popen(arguments, stdout=stream, stderr=subprocess.DEVNULL).pid, 0)
    if status:
        raise SystemExit(f"failed: {' '.join(arguments)}")
    return Cost(time.perf_counter() - start, peak_megabytes(usage))
