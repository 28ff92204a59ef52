"""The questions that need real ballots, which a position matrix does not determine."""
