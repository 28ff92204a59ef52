"""Tables that are easy to misread, and that random ones seldom hit: surveys, tallies, leaderboards and workbooks."""

import io
import re
import zipfile

import openpyxl
import pytest

import braidvote as bv
from braidvote.errors import InputError

pytestmark = pytest.mark.filterwarnings("error::braidvote.BraidvoteWarning")

BOTH = {"A > B": 1, "B > A": 1}
BY_JUDGE = {"layout": "judge-columns", "numbers": "scores"}


def workbook(rows, merged=()):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(stream)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("V1,Q1_1,Q1_2\nResponseID,Order them-A,Order them-B\nR_a,1,2\nR_b,2,1\n", {}),
        ("ResponseId,Progress,a,b\nResponse ID,Progress,Order - A,Order - B\nR_a,100,1,2\nR_b,100,2,1\n", {}),
        ("Respondent ID,Order them,Order them\n,A,B\n7,1,2\n9,2,1\n", {}),
        ("Respondent ID,Order them,,,\n,A - 1,A - 2,B - 1,B - 2\n7,1,,,2\n9,,2,1,\n", {}),
        ("ID,Mayor,,Clerk,\n,A,B,X,Y\n1,1,2,1,2\n2,2,1,1,2\n", {"contest": "Mayor"}),
        ("Venues [A],Venues [B],Meals [X],Meals [Y]\n1,2,1,2\n2,1,1,2\n", {"contest": "venue"}),
        ("Score,A,B\n0,1,2\n0,2,1\n", {}),
        (",Order them\n0,A > B\n1,B > A\n", {}),
        ("id,ranking\n1,A > XXX > B\n2,B > over > A\n", {}),
        ("id,ranking\n1,\"['A', 'B']\"\n2,\"['B', 'A']\"\n", {}),
        ("ranking\nA B\nB A\n", {"layout": "ranking-column"}),
        ('Vote\n"A; B"\n"B; A"\n', {"layout": "ranking-column"}),
        ("id,Wahl [A],Wahl [B]\nx,Erste,Zweite\ny,Zweite,Erste\n", {"rank_words": "erste,zweite"}),
        ("Model,Birds,Time\nA,0.9,12.5\nB,0.8,9.1\n", {"lower_is_better": "time"}),
        ("| Model | x | y |\n|:--|--:|--:|\n| A | **0.9** | 0.1 |\n| B | 0.8 | 0.3 |\n", BY_JUDGE),
        ("Task,A,B\nx,0.9,0.8\ny,0.1,0.3\n", {"layout": "candidate-columns", "numbers": "scores"}),
        ("model,task,score,stderr\nA,x,9,0.1\nB,x,8,0.2\nA,y,1,0.3\nB,y,3,0.4\n", {"numbers": "scores"}),
        (workbook([["1st", "2nd"], ["A_x000D_", "B"], ["B", "A"]]), {}),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_read_right(ballots, content, options):
    assert ballots(content, **options) == BOTH


def test_candidates_named_like_the_columns_of_a_long_table(load):
    assert load("id,A,Model,Test\n1,1,2,3\n2,1,3,2\n3,1,2,\n4,2,1,3\n").candidates == ("A", "Model", "Test")


def test_numbers_that_name_the_candidates(ballots):
    assert ballots("Name,J1,J2\n1984,1,2\nDune,2,1\n") == {"1984 > Dune": 1, "Dune > 1984": 1}
    assert ballots("Wine,J1,J2\n31,1,1\n17,2,2\n") == {"31 > 17": 2}


@pytest.mark.parametrize(
    ("content", "line"),
    [
        ("Model,a,b,c,Stars\nA,0.9,0.1,0.5,70\nB,0.8,0.3,0.6,900\n", "--ignore-column Stars --candidate-column Model "),
        ("Model,a,b,Time\nA,0.9,0.1,7.5\nB,0.8,0.3,9.1\n", "passed over: 'Time'"),
        ("Model,Eval [a],Eval [b]\nA,0.9,0.1\nB,0.8,0.3\n", "--layout judge-columns --numbers scores "),
        ("giver,receiver,votes\nA,B,9\nA,C,5\nB,A,9\nB,C,5\n", "--candidate-column receiver --rank-column votes "),
        ("Order,Order\nA > B,X > Y\nB > A,Y > X\n", "--ignore-column 2 "),
        ("1st,2nd,Anzahl\nA,B,31\nB,A,4\nC,A,12\n", "--count-column Anzahl "),
        ("id,V [A],V [B]\nx,Erste,Zweite\ny,Zweite,Erste\n", "give `rank_words`"),
    ],
)
def test_a_refusal_lists_the_way_on(load, content, line):
    with pytest.raises(InputError, match=line):
        load(content)


@pytest.mark.parametrize(
    "content",
    [
        "Rank,Nation,Gold,Silver,Bronze\n1,Peru,9,4,6\n2,Mali,5,7,0\nTotals (2 entries),,14,11,6\n",
        "Code,Land,Gold,Silber,Bronze\nPER,Peru,9,4,6\nMLI,Mali,5,7,-\n",
        "Candidate,1st,2nd,3rd\nPeru,9%,4%,6%\nMali,5%,7%,0%\n",
    ],
)
def test_partial_tallies(load, content):
    with pytest.warns(bv.BraidvoteWarning, match=r"sums differ \(14, 11 and 6\)"):
        assert load(content).scores([100, 10, 1]) == {"Peru": 946, "Mali": 570}
    assert "voters" not in load.report


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Model,a,b\nA,0.9,98.6/99.2\nB,0.8,97.1/98.0\n", "'b': '97.1/98.0' holds several numbers"),
        ("Year,Country,Gold,Silver,Bronze\n1,A,7,1,2\n1,B,2,9,0\n2,A,1,1,5\n2,B,6,0,1\n", "add up their medals"),
        (workbook([["1st", "2nd", "Count"], ["A", "B", "=5+5"], ["B", "A", 3]]), "row 2, 'Count': a formula"),
        (workbook([["1st", "2nd"], ["A", "#REF!"], ["B", "A"]]), "row 2, '2nd': expected a name"),
        ('{"Version":"5.10","List":[{"Description":"Ann"}]}', "Dominion's JSON: export"),
        ("<Cvr><Contests/></Cvr>", "Hart's XML: export"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_refused_with_the_cause(load, content, message):
    with pytest.raises(InputError, match=message):
        load(content)


@pytest.mark.parametrize(
    ("content", "options", "warning"),
    [
        ("1st,2nd\nJosé,Bo\nJose,Bo\n", {}, "'Jose' and 'José' differ only"),
        ("1st,2nd\n**Ann**,Bo\n<b>Ann</b>,Bo\n", {}, "differ only by case"),
        ("1st,2nd\nAnn (4102),Bo\nAnn,Bo\n", {}, "differ only by what is in brackets"),
        ("Race,Driver,Position\nSt. Ives,A,1\nSt Ives,B,1\nRye,A,1\nRye,B,2\n", {}, "one voter spelt two ways"),
        ('1st,2nd\n"Ann\nLee",Bo\nBo,Cy\n', {}, "'Ann Lee' for one name on several lines"),
        ("Rank,Judge 1,Judge 2\n1,A,B\n1,B,C\n3,C,A\n", {}, "'Rank' repeats a rank"),
        ("1st,2nd\nA,B\n", {"numbers": "scores"}, "`numbers` has no effect"),
        (workbook([["1st", "2nd"], ["A", "B"]]), {"encoding": "cp1250"}, "`encoding` has no effect"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_warned_of(load, content, options, warning):
    with pytest.warns(bv.BraidvoteWarning, match=warning):
        load(content, **options)


def test_a_merged_rank_is_a_tie(ballots):
    across = workbook([["Voter", "A", "B", "C"], ["x", 1, None, 3], ["y", 3, 2, 1]], ["B2:C2"])
    down = workbook([["Skater", "J1", "J2"], ["A", 1, 3], ["B", None, 2], ["C", 3, 1]], ["B2:B3"])
    assert ballots(across) == ballots(down) == {"A = B > C": 1, "C > B > A": 1}


def test_formulas_that_were_all_saved_as_zero_are_warned_of(load):
    saved = io.BytesIO()
    unsaved = workbook([["1st", "2nd", "Count"], ["A", "B", "=5+5"], ["B", "A", 3]])
    with zipfile.ZipFile(io.BytesIO(unsaved)) as old, zipfile.ZipFile(saved, "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb"<v ?/>|<v></v>", b"<v>0</v>", old.read(name)))
    with pytest.warns(bv.BraidvoteWarning, match="every formula was saved as 0"):
        load(saved.getvalue())


@pytest.mark.parametrize(("cell", "warns"), [("n/a", True), ("NaN", True), ("", False), ("-", False), ("0", False)])
def test_a_word_in_a_partial_tally_counts_as_0_with_a_warning(load, cell, warns):
    with pytest.warns(bv.BraidvoteWarning) as caught:
        tally = load(f"Country,Gold,Silver,Bronze\nAsh,{cell},2,1\nBay,3,1,4\nElm,1,0,2\nFir,2,2,0\n", "medals.csv")
    assert tally.scores([1, 0, 0, 0]) == {"Ash": 0, "Bay": 3, "Elm": 1, "Fir": 2}
    assert (f"took '{cell}' for a count of 0" in [str(warning.message) for warning in caught]) == warns
