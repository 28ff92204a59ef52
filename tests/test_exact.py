import os
from decimal import Decimal
from fractions import Fraction

import gmpy2
import numpy
import pytest
import sympy

import braidvote as bv
from braidvote.exact import to_rational, to_seconds, to_seed
from braidvote.files import write_atomically

TENTHS = [
    0.1,
    "0.1",
    "1/10",
    " 1 / 10",
    "1e-1",
    Decimal("0.1"),
    Fraction(1, 10),
    numpy.float64(0.1),
    numpy.float32(0.1),
]


@pytest.mark.parametrize("value", [*TENTHS, sympy.Rational(1, 10), sympy.Float(0.1), gmpy2.mpq(1, 10)], ids=repr)
def test_a_tenth_is_a_tenth_in_every_type(value):
    assert to_rational(value) == Fraction(1, 10)


@pytest.mark.parametrize(
    "value", [numpy.int64(7), sympy.Integer(7), gmpy2.mpz(7), 7.0, "14/2", gmpy2.mpfr(7)], ids=repr
)
def test_whole_numbers_become_ints(value):
    assert type(to_rational(value)) is int
    assert to_rational(value) == 7


@pytest.mark.parametrize(
    "value",
    [float("nan"), float("inf"), "1/0", "", "x", None, True, 1j, sympy.sqrt(2), "1e999999999", Decimal("1e999999999")],
    ids=repr,
)
def test_other_things_are_refused(value):
    with pytest.raises(bv.BraidvoteError) as error:
        to_rational(value)
    assert isinstance(error.value, ValueError)


def test_seeds_and_time_limits_of_any_type_become_plain():
    seeds = [to_seed(seed) for seed in (numpy.uint64(2**63 + 1), sympy.Integer(3), numpy.float32(0.1), 2.0, "a", None)]
    assert repr(seeds) == repr([2**63 + 1, 3, 0.1, 2.0, "a", None])
    limits = [to_seconds(limit) for limit in (numpy.int8(2), "1/2", numpy.inf, sympy.oo, 10**400)]
    assert repr(limits) == "[2.0, 0.5, inf, inf, inf]"
    for read, value in ((to_seed, [1]), (to_seconds, -1), (to_seconds, float("nan")), (to_seconds, "soon")):
        with pytest.raises(bv.BraidvoteError, match="`se"):
            read(value)


def test_a_failed_write_keeps_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "kept"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(bv.BraidvoteError, match="No space left"):
        write_atomically(path, "new")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("kept", "old")]


def test_a_write_keeps_links_and_permissions(tmp_path):
    path, link = tmp_path / "file", tmp_path / "link"
    path.write_text("old")
    path.chmod(0o600)
    link.symlink_to(path)
    write_atomically(link, "new")
    assert (link.is_symlink(), path.read_text(), path.stat().st_mode & 0o777) == (True, "new", 0o600)


def test_a_number_too_long_for_python_to_print_is_still_named_in_an_error():
    with pytest.raises(ValueError, match=r"not '10{50,}…"):
        bv.BraidArrangement(10**5000)
    with pytest.raises(ValueError, match=r"found -10{50,}…"):
        bv.Face(-(10**5000))
