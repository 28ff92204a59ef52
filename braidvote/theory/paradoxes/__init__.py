"""Ballots under which given rules give given rankings."""
