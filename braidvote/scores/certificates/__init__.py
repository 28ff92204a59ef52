"""Proofs that a cone meets a face, or that it does not."""
