"""The entry point: builds the parser, runs a command, and turns its end into an exit status."""

from __future__ import annotations

import argparse
import contextlib
import io
import os
import sys
import warnings
from collections.abc import Sequence
from typing import NoReturn

import braidvote
from braidvote.cli import (
    analyze,
    candidates,
    constructions,
    convert,
    enumeration,
    geometry,
    proofs,
    report,
    research,
    rules,
    tally,
)
from braidvote.cli.output import note
from braidvote.errors import BraidvoteError, InputError

_COMMAND_MODULES = (analyze, tally, enumeration, proofs, candidates, rules, geometry, report, convert, constructions, research)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="braidvote",
        description="Did the rule decide this result? Exact answers over every positional voting rule.",
        epilog="Start with: braidvote analyze FILE",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"braidvote {braidvote.__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in _COMMAND_MODULES:
        module.register(commands)
    return parser


def run(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", braidvote.BraidvoteWarning)
            warnings.showwarning = lambda message, *_, **__: note(f"warning: {message}")
            options = build_parser().parse_args(arguments)
            status: int = options.run(options) or 0
        sys.stdout.flush()
        return status
    except BraidvoteError as error:
        note(f"braidvote: {error}")
        return 2
    except MemoryError:
        note("braidvote: out of memory")
        return 2
    except KeyboardInterrupt:
        return 130
    except OSError as error:
        # What is still buffered cannot be written either, and would be reported again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return 0
        note(f"braidvote: {error}")
        return 2


def main() -> int:
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)  # Exact volumes have more digits than Python prints by default.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    status = run()
    if status == 130:
        # A worker thread may be deep in one long step, and Python would wait for it. Checkpoints are saved by now.
        with contextlib.suppress(OSError):
            sys.stdout.flush()
        os._exit(status)
    return status
