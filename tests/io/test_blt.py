"""BLT wherever its lines break."""

import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

import braidvote as bv
from braidvote.errors import InputError

NAMES = ["Ann Lee", "Bo", "4 0", "Di (Red)", "#5"]
GAPS = st.sampled_from([" ", " ", "\n", "\t", "\r\n", " # a comment\n", " /* 0 */ "])
NOTES = ["", "counted twice\n3 1 0\n", '"Source" "Comment"', '"Source"\nsome "notes"\nmore\n']


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("blt") / "ballots.txt"


@st.composite
def elections(draw):
    """The words of a file, and the profile that they mean."""
    n = draw(st.integers(3, 5))
    orders = st.lists(st.integers(1, n), min_size=1, max_size=n, unique=True)
    ballots = draw(st.lists(st.tuples(orders, st.integers(1, 12)), min_size=1, max_size=4))
    words = [n, 2, *draw(st.sampled_from([[], ["[tie", *range(1, n + 1), "]"]]))]
    for order, count in ballots:
        words += [count, *order, 0]
    named = [([NAMES[c - 1] for c in order], count) for order, count in ballots]
    return [*words, 0], bv.Profile(named, NAMES[:n])


@given(elections(), st.data(), st.sampled_from([" ", "\n"]), st.sampled_from(NOTES))
def test_line_ends_and_notes_change_nothing(path, election, data, between_names, notes):
    words, expected = election
    text = "".join(f"{word}{data.draw(GAPS)}" for word in words)
    text += "".join(f'"{name}"{between_names}' for name in [*expected.candidates, "Ward 9"])
    path.write_bytes((text + notes).encode())
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        profile = bv.read(path)
    assert (profile, profile.origin.title, profile.origin.seats) == (expected, "Ward 9", 2)


@pytest.mark.filterwarnings("error")
def test_a_whole_file_on_one_line(ballots):
    assert ballots('3 1 -2 [nick a b c] 2 c b a 0 1 a=c 0 0 "A" "B" "C" "T" notes') == {"C > A": 2, "A = C": 1}


@pytest.mark.filterwarnings("ignore")
def test_ids_and_names_may_be_wrapped(ballots):
    content = '3 1 (box\n7) 2\n3 0 (b) 3 0 0 "A" "Bo\nLee"\n"C" "T"'
    assert ballots(content) == {"Bo Lee > C": 1, "C": 1}


def test_parties_are_told_from_names(load):
    head = "3 1\n2 1 2 0\n0\n"
    assert load(head + '"A" "Red"\n"B" "Blue"\n"C" "Red"\n"Ward"').candidates == ("A (Red)", "B (Blue)", "C (Red)")
    with pytest.warns(bv.BraidvoteWarning, match="for a name and a party, and not"):
        assert load(head + '"A" "Red"\n"B" "Blue"\n"C"\nWard').candidates == ("A (Red)", "B (Blue)", "C")
    with pytest.warns(bv.BraidvoteWarning, match="for two candidates, and not"):
        assert load(head + '"A" "B"\n"C" "Ward"\nsome notes\nmore').candidates == ("A", "B", "C")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('2 1\n1 1 0\n1 2\n"A"\n"B"\n"T"', "line 3: expected a ballot that ends in 0"),
        ("2,1\n3,1\n2,2,0\n0\nA\nB\nT", "line 2: expected a ballot that ends in 0"),
        ("2 1\n[nick a\nb\n1 a 0\n0\n", "line 2: a bracket is opened"),
    ],
)
def test_what_is_left_open_is_refused(load, content, message):
    with pytest.raises(InputError, match=message):
        load(content, "a.blt")


@given(st.lists(st.lists(st.sampled_from(["1", "2", "3", "4", "2=3", "-"]), min_size=1, max_size=5), max_size=6))
def test_plain_ballots_are_read_as_any_other(path, ballots):
    """A comment keeps a line from the short cut."""
    profiles = []
    for end in ("\n", " # a comment\n"):
        lines = [f"{count} {' '.join(marks)} 0" for count, marks in enumerate([*ballots, ["1"], ["4"]])]
        path.write_text(end.join(["4 1", *lines, "0", '"A" "B" "C" "D" "Ward"']))
        profiles.append(bv.read(path))
    assert profiles[0] == profiles[1] and profiles[0].origin == profiles[1].origin
