"""The constructions and theorems of Anderson, Camara and Pike, Positional Voting and Doubly Stochastic Matrices."""

from braidvote.theory.bound import excluded_chambers, separating_vector
from braidvote.theory.experiments import experiment, random_profile, random_search
from braidvote.theory.extremal import PaperConstruction, extremal_profile, scaling_factor, sharpness_certificate
from braidvote.theory.matrices import (
    birkhoff_decomposition,
    coordinates,
    doubly_stochastic,
    has_equal_line_sums,
    permutation_basis,
    permutation_matrix,
)
from braidvote.theory.normal_forms import stochastic_profile, whole_profile
from braidvote.theory.paradox import paradox
from braidvote.theory.prescribed import Solutions
from braidvote.theory.verification import verify_bound

__all__ = [
    "PaperConstruction",
    "Solutions",
    "birkhoff_decomposition",
    "coordinates",
    "doubly_stochastic",
    "excluded_chambers",
    "experiment",
    "extremal_profile",
    "has_equal_line_sums",
    "paradox",
    "permutation_basis",
    "permutation_matrix",
    "random_profile",
    "random_search",
    "scaling_factor",
    "separating_vector",
    "sharpness_certificate",
    "stochastic_profile",
    "verify_bound",
    "whole_profile",
]
