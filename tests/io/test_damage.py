"""Damaged and oversized input only ever raises our own errors."""

import io
import tracemalloc
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import braidvote as bv
from braidvote.errors import InputError
from braidvote.io import limits, read
from braidvote.io.options import CHOICES

pytestmark = pytest.mark.filterwarnings("ignore::braidvote.BraidvoteWarning")

SAMPLES = [
    b"# NUMBER ALTERNATIVES: 3\n# ALTERNATIVE NAME 1: A\n7: 2,{1,3}\n4: 1,3\n",
    b"2\n1,A\n2,B\n5,5,2\n4,2,1\n1,{1,2}\n",
    b'3 1\n-2\n7 2 1=3 0\n1 - 3 0\n0\n"A"\n"B" "x"\nC\n"T"\n',
    b'2,1,\n7,2,1,\n"Candidate 1","A","x",\n"Candidate 2","B","y",\n"T",\n',
    b'{"ballotcount": 3}\n=a:[A]\n2:a>b=c\n1:a/1,[b]/2\n',
    b'7: A > "B" = C\n1/2: C\n',
    b'{"format": "braidvote-profile", "version": 1, "candidates": ["A", 2],'
    b' "ballots": [{"count": 1, "ranking": [[2]]}]}',
    b'{"format": "braidvote-profile", "version": 1, "candidates": ["A", "B"], "matrix": [[1, 0], [0, 1]]}',
    b'id,1st,2nd,Count\n1,A,"B, x",2\n2,undervote,A,1\n',
    b"Timestamp;Q [A];Q [B]\nx;1st;2\ny;No opinion;1\n",
    b"  J1 J2 J3\nA 1 2 1\nB 2 1 NC\n",
    b"Voter,Candidate,Rank\nx,A,1\nx,B,2\ny,B,1\ny,overvote,2\n",
    b"Player,1st,2nd\nA,3,1\nB,1,3\n",
    b"#/Candidates: A; B\n#/Weight Allowed: true\nx || A > B ^2 * 3\n/EMPTY_RANKING/\n",
    b'2 1\n[nick a b]\n(x) a b 0 /* c */\n0 0\n(y) b 0\n0\n"A" "B" "T"\n',
    b"T,5.1\n,M,M,M,M\n,A(1),B(1),A(2),B(2)\nCvrNumber,,,,\n1,1,0,0,1\n",
    b"StartDate,Q1_1,Q1_2\nStart Date,Q - A,Q - B\nx,1,2\n",
    b"Respondent ID,Q,\n,A,B\n7,1,2\n",
    b"Model,Mean,X,Error\nA,2.5,1.5%,3.5\nB,2,3 \xc2\xb1 1,1\n",
    b"model,task,score\nA,x,1.5\nB,x,2\nA,y,3\nB,y,1\n",
    b"Nation,Gold,Silver\nA,5,0\nB,1,2\n",
    b"id,order\n1,A;B;\n2,B;A;\n",
]
SCRAPS = [
    *(bytes([c]) for c in b'0129,;:"{}[]>=-/#.\n\r\t \0\xff'),
    b"",
    b"1e999999999",
    b"9" * 5000,
    "²٣".encode(),
    b"null",
]
OPTIONS = st.sampled_from(
    [{}] * 20
    + [{name: value} for name in CHOICES for value in CHOICES[name]]
    + [{"header_row": 0}, {"header_row": 2}, {"count_column": 1}, {"ignore_column": 2}, {"drop": "A"}, {"keep": "Z"}]
    + [{"lower_is_better": 3}, {"candidate_column": 1}, {"rank_words": "A,B"}, {"rename": {"A": "B"}}]
    + [{"contest": "Q"}, {"voter_column": 1, "candidate_column": 2, "rank_column": 3}]
)


def parts_of_a_workbook():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in (["A", "B"], [1, 2], [2, 1]):
        book.active.append(row)
    book.save(stream)
    with zipfile.ZipFile(stream) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


PARTS = parts_of_a_workbook()
SHEET = "xl/worksheets/sheet1.xml"


def zipped(parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


@st.composite
def damaged(draw, content):
    for _ in range(draw(st.integers(0, 3))):
        start = draw(st.integers(0, len(content)))
        stop = start + draw(st.sampled_from([0, 0, 1, 1, 2, 5, 1000]))
        content = content[:start] + draw(st.sampled_from(SCRAPS)) + content[stop:]
    return content


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("damaged") / "ballots"


def assert_a_profile_or_our_error(path, content, **options):
    path.write_bytes(content)
    try:
        profile = read(path, **options)
    except bv.BraidvoteError as error:
        first, *readings = str(error).splitlines()
        assert first.startswith(f"{path} can be read in " if readings else f"{path}: ")
        assert all(line.startswith("  ") for line in readings)
        assert sum(line.startswith("  --") for line in readings) in (range(1, 6) if readings else [0])
    else:
        assert all(sum(row) == profile.n_voters for row in profile.positions) or profile.is_reconstructed()


@settings(max_examples=600)
@given(st.sampled_from(SAMPLES).flatmap(damaged), OPTIONS)
def test_damaged_text(path, content, options):
    assert_a_profile_or_our_error(path, content, **options)


@given(damaged(zipped(PARTS)), st.sampled_from([SHEET, "xl/workbook.xml"]), st.data())
def test_damaged_workbooks(path, archive, part, data):
    assert_a_profile_or_our_error(path, archive)
    assert_a_profile_or_our_error(path, zipped(PARTS | {part: data.draw(damaged(PARTS[part]))}))


TOO_MANY = range(limits.MAX_CANDIDATES + 1)
OVERSIZED = {
    "PrefLib header": "# NUMBER ALTERNATIVES: 1000000000\n1: 1\n",
    "PrefLib number": "1: 1000000000\n",
    "old PrefLib": "1000000000\n1,A\n",
    "BLT header": "1000000000 1\n1 1 0\n0\n",
    "BLT weight": "2 1\n1e999999999 1 0\n0\nA\nB\n",
    "count": "1st,2nd,Weight\nA,B,1e999999999\n",
    "rank": "A,B\n1,1e999999999\n",
    "digits": "9" * 2000 + ": A > B\n",
    "JSON number": '{"format": "braidvote-profile", "version": 1e999999999}',
    "denominators": "".join(f"1/{10**20 + k}: A > B{k}\n" for k in range(100)),
    "names": "1st,2nd\n" + "".join(f"A,n{k}\n" for k in TOO_MANY),
    "names in ABIF": "".join(f"1:[n{k}]\n" for k in TOO_MANY),
    "columns": "a," * 20_000 + "\n",
    "line": "A" * 2 * limits.MAX_LINE_BYTES,
    "rows of a sheet": zipped(PARTS | {SHEET: PARTS[SHEET].replace(b'<row r="3"', b'<row r="999999999"')}),
}


@pytest.mark.parametrize("case", OVERSIZED)
def test_limits(load, case):
    with pytest.raises(InputError, match="limit"):
        load(OVERSIZED[case])


def test_limit_on_the_file(path):
    with path.open("wb") as stream:
        stream.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 1,024 MB"):
        read(path)
    path.unlink()


def test_limit_on_the_unpacked_workbook(load):
    archive = bytearray(zipped(PARTS))
    size = archive.index(b"PK\x01\x02") + 24  # Where the directory gives the first part's unpacked size.
    archive[size : size + 4] = (2**31).to_bytes(4, "little")
    with pytest.raises(InputError, match="unpacked workbook is over the limit"):
        load(bytes(archive))


def test_memory_follows_the_distinct_ballots(path):
    def peak(n_rows):
        path.write_text("id,1st,2nd\n" + "".join(f"{k}{'x' * 250},Ann,Bo{k % 3}\n" for k in range(n_rows)))
        tracemalloc.start()
        try:
            assert read(path).n_voters == n_rows
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(90_000) < 1.2 * peak(35_000)
