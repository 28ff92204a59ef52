"""Ballots, profiles, weighting vectors and families of rules."""
