import csv
import io
import json
from fractions import Fraction
from pathlib import Path

import pytest

import braidvote as bv
from braidvote.cli.commands import COMMANDS

PAPER = Path(__file__).parents[2] / "examples" / "paper.soc"
ODD_NAMES = '3: "=1+1" > "\\u001b[31m" > "a > b"\n2: "a > b" > "\\u001b[31m" > "=1+1"\n'
QUESTIONS = [
    ["analyze"], ["tally", "--weights", "borda"], ["count", "--with-ties"], ["count", "--estimate"], ["rankings"],
    ["winners"], ["beats"], ["places"], ["shares", "--rankings"], ["shares", "--samples", 50], ["cone"], ["graph"],
    ["graph", "--with-ties"], ["sample", "--samples", 20], ["explain", "FIRST"], ["top", "FIRST"], ["choose", "FIRST"],
    ["region", "--winner", "FIRST", "--vertices"], ["analyze", "--weights", "plurality"], ["shares", "--pairs"],
    ["shares", "--places"], ["shares", "--places", "--samples", 20],
]  # fmt: skip


@pytest.fixture
def ask(cli):
    def no_floats(text):
        raise AssertionError(f"{text} is a float")

    def command(name, *words, file=PAPER):
        status, out, err = cli(name, *filter(None, [file]), *words, "--json")
        assert status == 0, err
        return json.loads(out, parse_float=no_floats)

    return command


def test_without_ballots_there_is_no_margin_and_no_condorcet_winner(cli, ask, tmp_path):
    path = tmp_path / "matrix.json"
    bv.write(bv.Profile.from_position_matrix([[2, 1], [1, 2]]), path)
    document = ask("analyze", "--weights", "borda", file=path)
    assert document["condorcet_winner"] is document["used"]["margin"] is None
    assert "Condorcet" not in cli("analyze", path)[1]
    assert cli("margin", path)[0] == 2


def test_margin(cli, ask):
    assert {"winner": None, "ballots": 0, "changes": []}.items() <= ask("margin").items()
    found = ask("margin", "--top", 1)
    assert (found["winner"], found["rival"], found["ballots"], found["weights"]) == ("Di", "Bo", 1, [1, 0, 0, 0])
    before, after = ([[name] for name in names.split()] for names in ("Di Cy Bo Ann", "Bo Cy Ann Di"))
    assert found["changes"] == [{"count": 1, "from": before, "to": after}]
    assert "becomes: Bo > Cy > Ann > Di" in cli("margin", PAPER, "--weights", "plurality")[1]
    assert "1,Di > Cy > Bo > Ann,Bo > Cy > Ann > Di" in cli("margin", PAPER, "--top", 1, "--csv")[1]


def test_shares_by_pair_and_by_place(cli, ask):
    assert ask("shares", "--pairs")["pairs"]["Bo"] == {"Ann": 1, "Cy": "256/713", "Di": "36/49"}
    assert ask("shares", "--pairs", "--among", "di", "--among", "Ann")["pairs"] == {"Di": {"Ann": 1}, "Ann": {"Di": 0}}
    assert ask("shares", "--places")["places"]["Ann"] == [0, 0, "25/552", "527/552"]
    assert "Ann - - 4.53% 95.47%" in " ".join(cli("shares", PAPER, "--places")[1].split())
    sampled = ask("shares", "--places", "--first", 1, "--samples", 500)
    [[low, high]] = sampled["intervals"]["Cy"]
    assert (sampled["exact"], sampled["places"]["Ann"]) == (False, [0])
    assert Fraction(low) < Fraction(sampled["places"]["Cy"][0]) < Fraction(high)


def test_short_ballots_suggest_their_family(cli, tmp_path):
    path = tmp_path / "short.txt"
    path.write_text("2: A > B\n1: C > D\n")
    assert "--top 2 is probably" in cli("shares", path)[2]
    assert "probably" not in cli("shares", path, "--top", 2)[2] + cli("shares", PAPER)[2]


def test_the_fixed_keys(ask):
    tally = ask("tally", "--weights", "1,1/2")
    assert (tally["candidates"], tally["voters"], tally["matrix"][0]) == (["Ann", "Bo", "Cy", "Di"], 38, [5, 7, 8, 18])
    assert (tally["scores"], tally["ranking"]) == (["17/2", 16, "31/2", 17], [["Di"], ["Bo"], ["Cy"], ["Ann"]])
    assert {"chambers": 8, "generic": 8, "faces": 19}.items() <= ask("count", "--with-ties", "--jobs", 2).items()
    assert ask("winners")["sole"] == ask("winners")["shared"] == ["Bo", "Cy", "Di"]
    assert ask("places")["places"] == {"Ann": [3, 4], "Bo": [1, 3], "Cy": [1, 4], "Di": [1, 3]}
    assert ask("shares") == {
        "winners": {"Ann": 0, "Bo": "7921/34937", "Cy": "3176/4991", "Di": "208/1519"},
        "exact": True,
    }
    assert {"bound": 18, "extremal_chambers": 18, "holds": True}.items() <= ask("verify", 4, file=None).items()


def test_the_other_questions(ask):
    assert (ask("top", "Bo", "Di")["achievable"], ask("top", "Ann")["achievable"]) == (True, False)
    assert [(pair["above"], pair["below"]) for pair in ask("beats")["pairs"]] == [("Bo", "Ann"), ("Di", "Ann")]
    assert ask("nearest", "--weights", "borda")["distance"] == "2/39"
    assert ask("nearest", "--weights", "borda", "--winner", "Ann")["achievable"] is False
    assert [s["end"] for s in ask("line")["stretches"]][::2] == [0, "1/7", "5/23", "17/30", "16/23", 1]
    assert ask("choose", "Ann > Di")["ranking"][0] == ["Di"]
    assert ask("region", "--ranking", "Bo = Cy = Di", "--vertices")["vertices"] == [[1, "120/217", "1/7", 0]]
    assert ask("cone", "--ranking", "Bo = Cy = Di")["rays"] == [[-3, 1, 1, 1]]
    assert (len(ask("graph")["nodes"]), len(ask("graph")["edges"])) == (8, 9)


def test_what_is_sampled_or_cut_short_says_so(cli, ask, tmp_path):
    bv.write(bv.theory.random_profile(12, 9, seed=1), larger := tmp_path / "larger.soc")
    assert ask("shares", "--samples", 100)["exact"] is False
    assert json.loads(cli("places", larger, "--seconds", 0, "--json")[1])["exact"] is False
    assert "Estimates" in cli("shares", PAPER, "--samples", 100)[1]
    assert "only proven bounds" in cli("places", larger, "--seconds", 0)[2]
    assert "there are more" in cli("rankings", PAPER, "--limit", 7)[2]
    assert "there are more" not in cli("rankings", PAPER, "--limit", 8)[2]


@pytest.mark.parametrize("flags", [[], ["--strict-weights"], ["--convex", "--where", "w2 >= 1/3"], ["--mix", "veto"]])
def test_each_listed_ranking_comes_from_its_weights(cli, ask, flags):
    rows = [json.loads(line) for line in cli("rankings", PAPER, "--with-ties", "--json", *flags)[1].splitlines()]
    assert len(rows) == ask("count", "--with-ties", *flags)["faces"]
    assert all(bv.read(PAPER).outcome(row["weights"]).to_json() == row["ranking"] for row in rows)


@pytest.mark.parametrize("ranking", ["Bo > Di > Cy > Ann", "ann > bo", '[["Cy", "Ann"], ["Di"]]'])
def test_check_accepts_what_explain_prints_and_nothing_forged(cli, ask, tmp_path, ranking):
    path, document = tmp_path / "certificate.json", ask("explain", ranking, "--top", 2)
    path.write_text(json.dumps(document))
    assert cli("check", PAPER, path)[0] == 0
    assert cli("check", PAPER, path, "--tied-points", "low")[0] == 1
    forgeries = {1: {"achievable": True, "weights": [0] * 4}, 2: {"version": 99}}
    for status, change in [*forgeries.items(), (2, {"family": 3}), (2, {"ranking": None}), (2, {"candidates": ["Bo"]})]:
        path.write_text(json.dumps(document | change))
        assert cli("check", PAPER, path)[0] == status


def test_an_explanation_names_the_few_candidates_that_matter(cli, tmp_path):
    assert "Even Ann > Bo cannot happen." in cli("explain", PAPER, "Di > Cy > Ann > Bo")[1]
    # B beats A only near veto, and beats C only near plurality.
    path = tmp_path / "ballots.json"
    bv.write(bv.Profile.from_position_matrix([[7, 0, 5], [3, 5, 4], [2, 7, 3]], list("ABC")), path)
    out = " ".join(cli("explain", path, "B > A > C")[1].split())
    assert "team 1: 2 × B team 2: A + C" in out
    assert "top 1 6 9 top 2 16 16" in out


@pytest.mark.parametrize("ballots", ["1: A\n", "1: A > B\n1: B > A\n", "2: A > B > C > D\n1: E\n1: F\n", ODD_NAMES])
@pytest.mark.parametrize("question", QUESTIONS, ids=lambda words: " ".join(map(str, words)))
def test_degenerate_elections_and_odd_names(cli, tmp_path, ballots, question):
    path = tmp_path / "ballots.txt"
    path.write_text(ballots)
    first = bv.read(path).candidates[0]
    name, *words = [first if word == "FIRST" else word for word in question]
    status, out, err = cli(name, path, *words)
    assert (status, bool(out.strip())) == (0, True), err
    assert "\x1b" not in out + err
    assert json.loads(cli(name, path, *words, "--json")[1].splitlines()[0])
    status, out, _ = cli(name, path, *words, "--csv")
    assert not [cell for row in csv.reader(io.StringIO(out)) for cell in row if cell.startswith("=")]


def test_csv_holds_the_results(cli):
    rows = list(csv.reader(io.StringIO(cli("shares", PAPER, "--csv")[1])))
    assert sum(Fraction(row[2]) for row in rows[1:]) == 1


def test_paradox_and_extremal_write_ballots(cli, ask, tmp_path):
    path = tmp_path / "made.soc"
    cli("paradox", "--rule", "plurality", "A > B > C", "--rule", "veto", "C > A = B", "-o", path)
    assert [str(bv.read(path).outcome(rule)) for rule in ("plurality", "veto")] == ["A > B > C", "C > A = B"]
    path.write_text(cli("extremal", 4, "--paper")[1])
    assert ask("count", "--format", "lines", file=path)["chambers"] == 18


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["explain", PAPER, "Bo > An"], "did you mean 'Ann'?"),
        (["explain", PAPER, "Bo > Bo"], "appears twice"),
        (["tally", PAPER, "--weights", "1,2"], "must not increase"),
        (["tally", PAPER, "--weights", "5,4,3,2,1"], "too many"),
        (["tally", PAPER, "--weights", "1e999999999"], "limit"),
        (["margin", PAPER, "--weights", "borda", "--top", "2"], "either --weights"),
        (["margin", PAPER, "--weights", "1,1,1,1"], "all equal"),
        (["shares", PAPER, "--pairs", "--among", "Bo"], "two candidates"),
        (["shares", PAPER, "--pairs", "--samples", "5"], "always exact"),
        (["count", PAPER, "--top", "0"], "at least 1"),
        (["count", PAPER, "--convex", "--mix", "veto"], "family is empty"),
        (["extremal", 3, "-o", "/no/such/folder/x.soc"], "cannot write"),
        (["count", "no-such-file.soc"], "no-such-file.soc"),
        (["check", PAPER, PAPER], "not JSON"),
        (["extremal", 10**9], "from 2 to 200"),
        (["paradox", "--rule", "borda", "A > B", "--rule", "veto", "B > A"], "these 2 wishes together"),
        (["nonsense"], "invalid choice"),
        ([], "required"),
    ],
)
def test_bad_input_gets_one_line(cli, words, message):
    status, out, err = cli(*words)
    assert (status, out, len(err.splitlines())) == (2, "", 1)
    assert message in err


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_has_help_and_is_documented(cli, capsys, name):
    with pytest.raises(SystemExit, match="0"):
        cli(name, "--help")
    assert f"usage: braidvote {name}" in capsys.readouterr().out
    assert f"`{name} " in (PAPER.parents[1] / "docs" / "commands.md").read_text(encoding="utf-8")
