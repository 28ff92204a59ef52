"""Many contests in one run: `run` analyzes them, `rows` sums each up, and `table` and `digest` are for people."""
