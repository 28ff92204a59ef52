"""Saari's bound and its relatives: what every profile misses, who reaches them, and checks by enumeration."""
