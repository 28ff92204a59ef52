"""What a notebook displays, read back as a tree, and the tour."""

import dataclasses
import re
from pathlib import Path
from xml.etree import ElementTree

import nbformat
import pytest
from nbclient import NotebookClient

import braidvote as bv
from braidvote import theory

TOUR = Path(__file__).parents[2] / "examples" / "tour.ipynb"
NAMES = ["<b>", "<script>alert(1)</script>", "$x$", r"\(y\)", "a & b"]


def display(value):
    return ElementTree.fromstring(value._repr_html_())


def text(element):
    return "".join(element.itertext())


def tables(value):
    return [[[text(cell) for cell in row] for row in table.iter("tr")] for table in display(value).iter("table")]


def test_a_profile_shows_its_ballots_and_its_matrix(paper):
    ballots, votes = tables(paper)
    assert ballots[1] == ["4 > 3 > 2 > 1", "10"]
    assert bv.Profile({ballot: int(count) for ballot, count in ballots[1:]}) == paper
    assert [list(map(int, row[1:])) for row in votes[1:]] == paper.position_matrix().tolist()


def test_a_tally_shows_no_ballots_that_nobody_cast():
    medals = bv.Profile.from_position_matrix([[5, 0], [3, 4], [1, 2]], ["A", "B", "C"], partial=True)
    assert tables(medals) == [[["Votes by place", "1", "2"], ["A", "5", "0"], ["B", "3", "4"], ["C", "1", "2"]]]


def test_a_cone_shows_the_totals_that_span_it(paper):
    ((_, *rules), *rows) = tables(paper.outcome_cone())[0]
    assert rules == ["1, 0, 0, 0", "1, 1, 0, 0", "1, 1, 1, 0"]
    assert list(zip(*(map(int, row[1:]) for row in rows))) == [(5, 16, 0, 17), (12, 16, 31, 17), (20, 31, 38, 25)]


def test_a_certificate_shows_totals_or_an_obstruction(paper):
    cone = paper.outcome_cone()
    assert tables(cone.certificate("4 > 2 > 1 > 3"))[0][1:] == [["4", "17"], ["2", "16"], ["1", "5"], ["3", "0"]]
    assert tables(cone.certificate("1 > 2")) == [[["Candidate", "h"], ["1", "1"], ["2", "-1"]]]


def test_a_verification_shows_a_failure_first():
    verification = theory.verify_bound(3)
    assert {verdict for _, verdict in tables(verification)[0][1:]} == {"holds", "not checked"}
    *others, last = verification.checks
    failed = dataclasses.replace(verification, checks=[*others, last._replace(holds=False)])
    assert tables(failed)[0][1] == [last.claim, "FAILS"] and "fails for 3 candidates" in text(display(failed))


def displayed(profile, ranking):
    cone = profile.outcome_cone()
    tally = bv.Profile.from_position_matrix(profile.positions, profile.candidates)
    return [profile, tally, cone, cone.certificate(ranking), cone.certificate(ranking[::-1])]


def test_names_are_neither_markup_nor_mathematics():
    for value in displayed(bv.Profile([NAMES], NAMES), NAMES):
        tree = display(value)
        assert {element.tag for element in tree.iter()}.isdisjoint({"b", "script"})
        assert {row[0] for row in tables(value)[-1][1:]} <= set(NAMES)
        assert not any(re.search(r"[$\\].|.[$\\]", piece) for piece in tree.itertext())
    assert [row[0] for row in tables(bv.Profile([NAMES], NAMES))[1][1:]] == NAMES


def test_large_things_are_cut_short_and_say_so():
    profile = theory.random_profile(60, 40)
    for value in displayed(profile, profile.outcome("dowdall").ranking)[:4]:
        assert len(value._repr_html_()) < 10_000
        assert re.search("… and (28 other ballots|48 other candidates)", text(display(value)))


def test_a_ranking_is_in_the_cone_if_some_rule_gives_it(paper):
    cone = paper.outcome_cone()
    assert {face for face in bv.BraidArrangement(4).faces() if face in cone} == set(cone.faces())
    assert "2 > 4" in cone and "1 > 2" not in cone


@pytest.fixture
def tour():
    return nbformat.read(TOUR, as_version=4)


def test_the_tour_is_stored_without_outputs(tour):
    nbformat.validate(tour)
    assert not any(cell.get("outputs") or cell.get("execution_count") or cell.metadata for cell in tour.cells)


def test_the_tour_runs_and_shows_what_its_text_says(tour, tmp_path):
    NotebookClient(tour, timeout=120, resources={"metadata": {"path": str(tmp_path)}}).execute()
    shown = [output["data"] for cell in tour.cells for output in cell.get("outputs", []) if "data" in output]
    assert sum("image/png" in data for data in shown) == 5 and sum("text/html" in data for data in shown) == 6
    plain = [data["text/plain"] for data in shown]
    assert {"Chamber 2 > 4 > 3 > 1", "(8, True, False)", "True", "False"} <= set(plain)
    assert plain[-1] == "{3: (4, 4), 4: (18, 18), 5: (96, 96), 6: (600, 600), 7: (4320, 4320)}"
