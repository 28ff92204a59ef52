# cython: language_level=3
"""The binding of the compiled kernel: conversions and argument checks, and nothing else.

An object of this module serves one thread at a time. Its long calls release the GIL.
"""

from cpython.exc cimport PyErr_CheckSignals
from cython.operator cimport dereference
from libc.stdint cimport uint64_t
from libcpp cimport bool as boolean
from libcpp.memory cimport unique_ptr
from libcpp.string cimport string
from libcpp.vector cimport vector


cdef extern from "kernel/walk.hpp" namespace "braidvote" nogil:
    cdef cppclass Big:
        Big()
        int set_str(const string&, int)
        void assign "operator="(long)
        string get_str(int)
        boolean fits_slong_p()
        long get_si()

    cdef struct Constraint:
        int upper
        int lower
        boolean strict

    cdef cppclass Term:
        Constraint constraint
        Big multiplier

    cdef cppclass System:
        System(const vector[Big]&, int, int) except +
        int given
        int forms

    cdef struct Statistics:
        uint64_t programs, confirmed, big_programs, pivots, big_pivots, recalled

    cdef cppclass Region:
        pass

    cdef cppclass CSolver "braidvote::Solver":
        CSolver(const System&, boolean) except +
        boolean guided
        Statistics statistics()

    cdef cppclass CTree "braidvote::Tree":
        CSolver solver

    cdef cppclass Leaf:
        vector[int] path
        vector[Big] point

    cdef cppclass Slice:
        vector[uint64_t] counts
        vector[Leaf] leaves
        vector[vector[int]] remaining

    cdef struct Sweeper:
        const char* name

    const Sweeper sweeper
    int (*interrupt_hook)() except -1
    Slice walk(CTree&, const vector[vector[int]]&, double, size_t) except +
    vector[int] children_at(CTree&, const vector[int]&) except +


cdef extern from "kernel/questions.hpp" namespace "braidvote" nogil:
    cdef cppclass Answer:
        boolean feasible
        vector[Big] point
        vector[Term] obstruction

    Answer decide(CSolver&, Region&, const vector[Constraint]&, double) except +
    Answer minimize(CSolver&, Region&, const vector[Constraint]&, int, double) except +


cdef extern from "kernel/rankings.hpp" namespace "braidvote" nogil:
    cdef cppclass RankingTree(CTree):
        RankingTree(const System&, int, const vector[Constraint]&, boolean, boolean) except +


cdef extern from "kernel/flats.hpp" namespace "braidvote" nogil:
    cdef cppclass FlatTree(CTree):
        FlatTree(const System&, int, const vector[Constraint]&) except +


cdef int check_signals() except -1 with gil:
    return PyErr_CheckSignals()


interrupt_hook = check_signals
SIMD = sweeper.name.decode()


cdef object to_int(Big& value):
    return value.get_si() if value.fits_slong_p() else int(value.get_str(16), 16)


cdef tuple to_ints(vector[Big]& values):
    return tuple([to_int(values[k]) for k in range(values.size())])


cdef System* new_system(rows) except NULL:
    cdef vector[Big] entries
    cdef size_t k = 0
    unknowns = len(rows[0])
    if not 0 < unknowns < 2**14 or len(rows) >= 2**15 or any(rows[0]) or any([len(row) != unknowns for row in rows]):
        raise ValueError("the forms must have one length, and the first must be zero")
    entries.resize(len(rows) * unknowns)
    for row in rows:
        for entry in row:
            if -(2**62) < entry < 2**62:
                entries[k].assign(entry)
            else:
                entries[k].set_str(format(entry, "x").encode(), 16)
            k += 1
    return new System(entries, len(rows), unknowns)


cdef vector[Constraint] to_constraints(const System* system, constraints) except *:
    cdef vector[Constraint] result
    cdef Constraint c
    for c.upper, c.lower, c.strict in constraints:
        if not (0 <= c.upper < system.forms and 0 <= c.lower < system.given) or (c.upper >= system.given and c.lower):
            raise ValueError("a constraint compares two given forms, or any form with form 0")
        result.push_back(c)
    if not any([constraint[2] for constraint in constraints]):
        raise ValueError("one constraint at least must be strict")
    return result


def blocks(tuple groups, tuple path):
    """The ranking at the end of a path, from the groups of rows that its levels insert."""
    cdef list ranking = []
    cdef Py_ssize_t level, position
    for level in range(len(path)):
        position = path[level]
        if position & 1:
            ranking[position >> 1] += groups[level]
        else:
            ranking.insert(position >> 1, groups[level])
    return ranking


cdef class Solver:
    """Decides systems of constraints on the forms `rows`."""

    cdef unique_ptr[System] system
    cdef unique_ptr[CSolver] solver
    cdef Region room

    def __cinit__(self, rows):
        self.system.reset(new_system(rows))
        self.solver.reset(new CSolver(dereference(self.system), True))

    def decide(self, constraints, double growth, boolean guided):
        cdef vector[Constraint] listed = to_constraints(self.system.get(), constraints)
        cdef Answer answer
        cdef Term term
        self.solver.get().guided = guided
        with nogil:
            answer = decide(dereference(self.solver), self.room, listed, growth)
        if answer.feasible:
            return to_ints(answer.point), []
        terms = []
        for term in answer.obstruction:
            terms.append(((term.constraint.upper, term.constraint.lower, term.constraint.strict), to_int(term.multiplier)))
        return None, terms

    def minimize(self, constraints, int objective, double growth):
        cdef vector[Constraint] listed = to_constraints(self.system.get(), constraints)
        cdef Answer answer
        if not self.system.get().given <= objective < self.system.get().forms:
            raise ValueError("the objective must be an unknown, or their sum")
        with nogil:
            answer = minimize(dereference(self.solver), self.room, listed, objective, growth)
        return to_ints(answer.point) if answer.feasible else None


cdef class Tree:
    """The tree of rankings ("generic" or "faces") or of "flats", on the first `candidates` of the forms `rows`."""

    cdef unique_ptr[System] system
    cdef unique_ptr[CTree] tree

    def __cinit__(self, rows, int candidates, base, str kind, boolean listing):
        self.system.reset(new_system(rows))
        cdef vector[Constraint] listed = to_constraints(self.system.get(), base)
        if not 0 < candidates <= len(rows) or any([c[0] < candidates or not c[2] for c in base]):
            raise ValueError("the base needs strict constraints on forms other than the candidates")
        if kind == "flats":
            self.tree.reset(new FlatTree(dereference(self.system), candidates, listed))
        else:
            self.tree.reset(new RankingTree(dereference(self.system), candidates, listed, kind == "faces", listing))

    def children(self, vector[int] path):
        cdef vector[int] positions
        with nogil:
            positions = children_at(dereference(self.tree), path)
        return positions

    def walk(self, vector[vector[int]] subtrees, double seconds, size_t most_leaves):
        cdef Slice done
        with nogil:
            done = walk(dereference(self.tree), subtrees, seconds, most_leaves)
        leaves = [(tuple(done.leaves[k].path), to_ints(done.leaves[k].point)) for k in range(done.leaves.size())]
        return done.counts, leaves, [tuple(path) for path in <object>done.remaining]

    def statistics(self):
        return self.tree.get().solver.statistics()
