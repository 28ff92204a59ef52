"""Exact cones and polytopes. `double_description` alone imports cdd."""
