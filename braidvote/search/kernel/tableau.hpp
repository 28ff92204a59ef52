// A simplex tableau, seen as a simplicial cone that contains the feasible region, and its pivots.
//
// Column j < unknowns is an edge of the cone, and the last column is its vertex. A column holds the value of every
// form of the System, times `scale`. Along edge j the constraint tight[j] gains one unit of slack and the other
// tight constraints stay tight. A strict constraint is tight when its difference equals a fixed positive margin.
//
// Pivots are fraction-free (Edmonds, Bareiss): `scale` is the determinant of the tight constraints and every entry
// is a minor of the System, so each division is exact.
#pragma once

#include <new>

#include "clock.hpp"
#include "sweep.hpp"
#include "system.hpp"

namespace braidvote {

template <class T>
struct CacheAligned {
    using value_type = T;
    CacheAligned() = default;
    template <class U>
    CacheAligned(const CacheAligned<U>&) {}
    T* allocate(size_t n) { return static_cast<T*>(::operator new(n * sizeof(T), std::align_val_t(64))); }
    void deallocate(T* p, size_t) { ::operator delete(p, std::align_val_t(64)); }
    bool operator==(const CacheAligned&) const { return true; }
    bool operator!=(const CacheAligned&) const { return false; }
};

template <class Entry>
struct Tableau {
    using Number = Entry;

    int edges = 0, height = 0;
    std::vector<Number, CacheAligned<Number>> entries;
    Constraints tight;
    Number scale = 1;

    Number* column(int j) { return &entries[static_cast<size_t>(j) * height]; }
    const Number* column(int j) const { return &entries[static_cast<size_t>(j) * height]; }
    const Number* vertex() const { return column(edges); }

    template <class Other>
    void take_shape(const Tableau<Other>& other) {
        edges = other.edges;
        height = other.height;
        entries.resize(other.entries.size());
        tight = other.tight;
    }
};

// Exact for entries of any size.
struct BigTableau : Tableau<Big> {
    static constexpr bool exact = true;

    // The orthant x ≥ 0.
    void reset(const System& system) {
        edges = system.unknowns;
        height = (system.forms + LANES - 1) / LANES * LANES;
        entries.assign(static_cast<size_t>(edges + 1) * height, 0);
        tight.clear();
        scale = 1;
        for (int j = 0; j < edges; ++j) {
            tight.push_back(system.sign(j));
            for (int i = 0; i < system.forms; ++i) column(j)[i] = system.big(i)[j];
        }
    }

    // Become `from` with edge e given up for `cut`, whose slack has the coefficients `row`. `from` may be *this.
    void pivot(const BigTableau& from, const Big* row, int e, const Constraint& cut) {
        if (&from != this) {
            take_shape(from);
            std::copy_n(from.column(e), height, column(e));
        }
        Big product;
        mpz_ptr t = product.get_mpz_t();
        for (int j = 0; j <= edges; ++j) {
            if (j == e) continue;
            poll_interrupt();
            for (int i = 0; i < height; ++i) {
                mpz_mul(t, from.column(j)[i].get_mpz_t(), row[e].get_mpz_t());
                mpz_submul(t, column(e)[i].get_mpz_t(), row[j].get_mpz_t());
                mpz_divexact(column(j)[i].get_mpz_t(), t, from.scale.get_mpz_t());
            }
        }
        scale = row[e];
        tight[e] = cut;
    }
};

// Doubles. While `exact` they hold the very integers of a BigTableau. After that they only guide the search.
struct WordTableau : Tableau<double> {
    // A new entry is the integer a·(p/s) − b·(r/s). Each product takes at most three roundings and the difference
    // one more, so the computed value is off by less than 5·2^-53·(|a·p| + |b·r|)/s. Where that bracket is at most
    // 2^49 the error is below 1/2, and rounding to the nearest integer restores the entry.
    static constexpr int EXACT_BITS = 49;
    static constexpr double EXACT_LIMIT = 0x1p49;

    bool exact = true;
    double largest = 1;  // bounds the magnitude of every entry, and the scale

    void load(const BigTableau& from) {
        take_shape(from);
        int bits = bit_length(from.scale);
        for (const Big& entry : from.entries) bits = std::max(bits, bit_length(entry));
        exact = bits <= EXACT_BITS;
        const int shift = exact ? 0 : bits;
        for (size_t i = 0; i < entries.size(); ++i) entries[i] = scaled_down(from.entries[i], shift);
        scale = scaled_down(from.scale, shift);
        largest = std::ldexp(1, bits - shift);
    }

    // Only while exact.
    void store(BigTableau& to) const {
        to.take_shape(*this);
        std::copy(entries.begin(), entries.end(), to.entries.begin());
        to.scale = scale;
    }

    void pivot(const WordTableau& from, const double* row, int e, const Constraint& cut) {
        if (&from != this) take_shape(from);
        work_.resize(height + edges + 1);
        double* edge = work_.data();
        double* take = edge + height;
        std::copy_n(from.column(e), height, edge);

        const double p = row[e], old_scale = from.scale;
        const double longest = magnitude(edge, height), widest = magnitude(row, edges + 1);
        // The row holds sums and differences of exact numbers, which are exact themselves below 2^53.
        exact = from.exact && p <= EXACT_LIMIT && widest <= 0x1p52 &&
                from.largest * p + longest * widest <= EXACT_LIMIT * old_scale;

        // An exact pivot leaves edge e as it is. An inexact one keeps the scale instead, so that nothing overflows.
        const double inverse = 1 / (exact ? old_scale : p), stretch = exact ? 1 : old_scale / p;
        for (int j = 0; j <= edges; ++j) take[j] = row[j] * inverse;
        largest = sweeper.run({from.entries.data(), entries.data(), edge, take, p * inverse, exact ? TO_INTEGER : 0,
                               edges + 1, height});
        for (int i = 0; i < height; ++i) column(e)[i] = edge[i] * stretch;
        scale = exact ? p : old_scale;
        largest = std::max({largest, scale, longest});
        tight[e] = cut;
    }

    static double magnitude(const double* x, int count) {
        double most = 0;
        for (int i = 0; i < count; ++i) most = std::max(most, std::fabs(x[i]));
        return most;
    }

private:
    std::vector<double, CacheAligned<double>> work_;
};

}  // namespace braidvote
