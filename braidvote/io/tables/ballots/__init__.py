"""Step 3: carrying a reading out. Nothing here guesses, and a cell that does not fit the reading is an error."""

from __future__ import annotations

from braidvote.io.box import BallotBox
from braidvote.io.options import Options
from braidvote.io.tables.ballots import grids, long, named
from braidvote.io.tables.ballots.numbered import NumberedBallots
from braidvote.io.tables.reading import Reading

_BY_LAYOUT = {
    "rank-columns": named.cast_rank_columns,
    "ranking-column": named.cast_rankings,
    "choice-columns": named.cast_choices,
    "candidate-columns": grids.cast_candidate_columns,
    "judge-columns": grids.cast_judge_columns,
    "matrix": grids.fill_matrix,
    "long": long.cast_long,
}


def carry_out(reading: Reading, options: Options) -> tuple[BallotBox, NumberedBallots | None]:
    """The ballots, and what numbers they were given as if they were. `options` have the rules for irregular marks."""
    box = BallotBox(options, reading.table.sheet.kind)
    is_vector = reading.layout == "ranking-column" and reading.numbers
    return box, (grids.cast_rank_vectors if is_vector else _BY_LAYOUT[reading.layout])(box, reading)
