"""The constructions of the paper's Section 3."""
