"""The fewest voters who reach Saari's bound."""
