"""Random elections, written in every layout and export, are read equal or refused with a right reading in the list."""

import argparse
import csv
import io
import random
import shlex
import warnings

import pytest

import braidvote as bv
from braidvote.cli.reading import add_ballot_options, reading_options
from braidvote.errors import InputError
from braidvote.io import read

NAMES = ["Ann Lee", "Bo", "Diaz, Cy", "Zoë", "Elm-Fir", "Oak (Green)", "Yew's"]
WORDS = ["mint", "sage", "dill", "rue", "bay", "thyme", "basil"]
TASKS = ["Birds", "Cars", "Maps", "Books", "RACE", "News", "Law", "Talks", "Code", "Chess", "Poems", "Tides"]
ORDINALS = ["1st", "2nd", "3rd", "4th", "5th", "6th", "7th"]
STRAYS = {
    "Ballot ID": lambda rng, k: 7000 + 3 * k,
    "Timestamp": lambda rng, k: f"2031-05-01 09:{k:02}:00",
    "Marca temporal": lambda rng, k: f"01/05/2031 9:{k:02}:00",
    "Precinct": lambda rng, k: rng.randint(1, 3),
    "Region": lambda rng, k: rng.choice(["North", "South"]),
    "Comments": lambda rng, k: rng.choice(["", "", "thanks", "too long, sorry"]),
    "overvote_rank": lambda rng, k: rng.choice(["", "", 2]),
    "is_valid": lambda rng, k: rng.choice(["TRUE", "FALSE"]),
    "Kennung": lambda rng, k: f"x{rng.randrange(10**6)}",
}


def election(rng, names=NAMES, complete=False):
    """Orders in which everyone is ranked at least once, and that are not all the same."""
    field = rng.sample(names, rng.randint(3, len(names)))
    short = not complete and rng.random() < 0.5
    orders = [rng.sample(field, rng.randint(1, len(field)) if short else len(field)) for _ in range(rng.randint(1, 10))]
    return field, [field, field[::-1], *orders]


def with_strays(rng, header, rows):
    for heading in rng.sample(sorted(STRAYS), rng.randint(0, 3)):
        at = rng.choice([0, len(header)])
        header = [*header[:at], heading, *header[at:]]
        rows = [[*row[:at], STRAYS[heading](rng, k), *row[at:]] for k, row in enumerate(rows)]
    return [header, *rows]


def ranks(field, order, blank=""):
    return [order.index(name) + 1 if name in order else blank for name in field]


def ticks(field, order):
    return [int(order[place : place + 1] == [name]) for place in range(len(field)) for name in field]


def rank_columns(rng):
    field, orders = election(rng)
    style = rng.choice(["{o} choice", "Rank {k}", "Mayor: {o} Choice", "choice_{k}", "Vote [{o}]", "Book {k}"])
    filler = rng.choice(["", "undervote", "XXX", "under", "skipped"])
    header = [style.format(o=ORDINALS[k], k=k + 1) for k in range(len(field))]
    return orders, with_strays(rng, header, [order + [filler] * (len(field) - len(order)) for order in orders])


def candidate_columns(rng):
    field, orders = election(rng)
    style = rng.choice(["{}", "Vote [{}]", "Chair!!{}", "Order them - {}"])
    return orders, with_strays(rng, [style.format(name) for name in field], [ranks(field, order) for order in orders])


def judge_columns(rng):
    field, orders = election(rng)
    judges = TASKS[: len(orders)] if rng.random() < 0.5 else [f"Judge {k + 1}" for k in range(len(orders))]
    header = [rng.choice(["Skater", "Name", "", "Läufer"]), *judges, rng.choice(["Total", "Tot", "Punkte"])]
    columns = [ranks(field, order, "DNF") for order in orders]
    return orders, [header, *([name, *row, rng.randint(20, 90)] for name, *row in zip(field, *columns))]


def ranking_column(rng):
    sign = rng.choice([" > ", ";", " "])
    _, orders = election(rng, WORDS)
    return orders, with_strays(rng, [rng.choice(["Ranking", "herbs"])], [[sign.join(order)] for order in orders])


def long(rng):
    _, orders = election(rng)
    header = rng.choice([["Voter", "Candidate", "Rank"], ["Race", "Driver", "Position"], ["Wer", "Wen", "Platz"]])
    rows = [[TASKS[v], name, k] for v, order in enumerate(orders) for k, name in enumerate(order, 1)]
    return orders, [header, *rng.sample(rows, len(rows))]


def scores(rng, field, orders):
    """A row per candidate, with scores that give each order."""
    style = rng.choice(["{:.1f}", "{:.1f}%", "{:.0f}", "{:.1f} ± 0.3"])
    columns = [dict(zip(order, sorted(rng.sample(range(200, 999, 11), len(order)), reverse=True))) for order in orders]
    return [[style.format(column[name] / 10) for column in columns] for name in field]


def leaderboard(rng):
    field, orders = election(rng, complete=True)
    extras = rng.sample(["Rank", "Average", "Mean-Rank", "Params (B)", "Lab", "Downloads", "Seed"], rng.randint(0, 3))
    rows = [[rng.choice(["Model", "System", "Name"]), *extras, *TASKS[: len(orders)]]]
    for k, (name, row) in enumerate(zip(field, scores(rng, field, orders))):
        cells = {"Rank": k + 1, "Lab": rng.choice(["North", "West"])}
        rows.append([name, *(cells.get(extra, rng.randrange(999) / 10) for extra in extras), *row])
    return orders, rows


def long_scores(rng):
    field, orders = election(rng, complete=True)
    header = rng.choice([["model", "task", "accuracy"], ["to", "from", "points"], ["Wen", "Wer", "Wert"]])
    rows = [[name, *pair] for name, row in zip(field, scores(rng, field, orders)) for pair in zip(TASKS, row)]
    return orders, [header, *rows]


def dominion(rng):
    field, orders = election(rng)
    ids = ["CvrNumber", "TabulatorNum", "BatchId", "RecordId", "ImprintedId", "BallotType"]
    choices = [f"{name}({place + 1})" for place in range(len(field)) for name in field]
    contests = [f"Mayor (Number of positions=1, Number of ranks={len(field)})"] * len(choices)
    blank, style = [""] * len(ids), rng.choice(["{}", '="{}"'])
    rows = [["Town vote", "5.17.1.2"], [*blank, *contests, *["Bond (Vote For=1)"] * 2], [*blank, *choices, "Yes", "No"]]
    rows.append([*ids, *(rng.choice(["", "DEM"]) for _ in choices), "", ""])
    for k, order in enumerate(orders, 1):
        rows.append([*map(style.format, [k, 1, 1, k, f"1-1-{k}"]), "A", *ticks(field, order), k % 2, 1 - k % 2])
    return orders, rows


def clear_ballot(rng):
    field, orders = election(rng)
    choices = [
        f"Choice_{k}_1:City, Mayor:{place + 1}:Number of Winners 1:{name}:NON"
        for place in range(len(field))
        for k, name in enumerate(field)
    ]
    rows = [[k, "BX-1", 0, 0, *ticks(field, order)] for k, order in enumerate(orders, 1)]
    return orders, [["RowNumber", "BoxID", "Status", "Remade", *choices], *rows]


def tick_grid(rng):
    field, orders = election(rng)
    style = rng.choice(["{n} - Rank {k}", "Rank {k}: {n}", "{n}_{k}", "Mayor:{k}:{n}", "{n} [{k}]", "{n} {o} Choice"])
    header = [style.format(n=name, k=k + 1, o=ORDINALS[k]) for k in range(len(field)) for name in field]
    signs = rng.choice([(0, 1), ("", 1), ("", "x"), ("FALSE", "TRUE")])
    return orders, with_strays(rng, header, [[signs[tick] for tick in ticks(field, order)] for order in orders])


def rctab(rng):
    """Each ballot ends in an overvote, between names that need not occur alone."""
    field, orders = election(rng, complete=True)
    ballots = [[*order[:-2], frozenset(order[-2:])] for order in orders]
    rows = [[7, f"1-1-{k}", *order[:-2], "\n".join(order[-2:]), "undervote"] for k, order in enumerate(orders)]
    return ballots, [["Contest Id", "RCTab CVR Id", *(f"Rank {k + 1}" for k in range(len(field)))], *rows]


def qualtrics(rng):
    field, orders = election(rng)
    columns = [("StartDate", "Start Date"), ("Progress", "Progress"), ("Q1", "How old are you?")]
    columns += [(f"Q2_{k + 4}", f"Order them - best first - {name}") for k, name in enumerate(field)]
    columns += [(f"Q2_DO_{k + 4}", f"Order them - Display Order - {name}") for k, name in enumerate(field)]
    second = rng.choice([[], ["Soup", "Pie"]])
    columns += [(f"Q3_{k + 1}", f"Meals - {name}") for k, name in enumerate(second)]
    rows = [*zip(*columns), *[[f'{{"ImportId":"{code}"}}' for code, _ in columns]] * rng.randint(0, 1)]
    for order in orders:
        shown, meals = ranks(field, rng.sample(field, len(field))), ranks(second, rng.sample(second, len(second)))
        rows.append(["2031-05-01 09:00:00", 100, rng.randint(18, 80), *ranks(field, order), *shown, *meals])
    return orders, rows


def survey_monkey(rng):
    field, orders = election(rng)
    rows = [["Respondent ID", "Start Date", "Age?", "Order them", *[""] * (len(field) - 1), "Anything else?"]]
    rows.append(["", "", "Response", *field, "Open-Ended Response"])
    for k, order in enumerate(orders):
        rows.append([11900000001 + 7 * k, "05/01/2031 09:00:00 AM", rng.randint(1, 4), *ranks(field, order), "no"])
    return orders, rows


def leaders(rng):
    """The first places of some of the candidates."""
    places = ["Gold,Silver,Bronze", "Oro,Plata,Bronce", "1st,2nd,3rd", "1st (5),2nd (3),3rd (1)", "Wins,2nd,3rd"]
    header = rng.choice(places).split(",")
    counts = {name: [rng.randint(k == 0, rng.choice([4, 60])) for _ in header] for k, name in enumerate(NAMES)}
    rows = [[k, name, *row, sum(row)] for k, (name, row) in enumerate(counts.items(), 1)]
    return counts, [["Rk", rng.choice(["Player", "Nation", "Name"]), *header, rng.choice(["Tot", "Total"])], *rows]


WRITERS = [rank_columns, candidate_columns, judge_columns, ranking_column, long, leaderboard, long_scores, leaders]
EXPORTS = [dominion, clear_ballot, tick_grid, rctab, qualtrics, survey_monkey]


def saved(rng, rows):
    stream = io.StringIO()
    csv.writer(stream, delimiter=rng.choice(",,;\t")).writerows(rows)
    return stream.getvalue()


def places(profile):
    return {name: list(row) for name, row in zip(profile.candidates, profile.positions)}


def is_right(profile, truth):
    if isinstance(truth, dict):
        return {name: row[:3] for name, row in places(profile).items()} == truth
    return places(profile) == places(bv.Profile(list(map(tuple, truth))))


def readings_of(path):
    """The profile, or else what each line of the refusal gives when it is pasted after the command."""
    parser = argparse.ArgumentParser()
    add_ballot_options(parser)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return [read(path)]
        except InputError as error:
            lines = [shlex.split(line, comments=True) for line in str(error).splitlines() if line[:4] == "  --"]
        assert len(lines) <= 5
        return [read(path, **reading_options(parser.parse_args([str(path), *line]))) for line in lines]


@pytest.mark.parametrize("write", WRITERS + EXPORTS)
def test_read_equal_or_refused_with_the_right_reading(tmp_path, write):
    for seed in range(25):
        rng = random.Random(seed)
        truth, rows = write(rng)
        (tmp_path / "table.csv").write_text(text := saved(rng, rows), "utf-8")
        found = readings_of(tmp_path / "table.csv")
        assert any(is_right(profile, truth) for profile in found), f"seed {seed}:\n{text}"
        assert len(found) == 1 or write not in EXPORTS or write is qualtrics, f"seed {seed}:\n{text}"
