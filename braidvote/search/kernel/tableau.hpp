// A simplex tableau, seen as a simplicial cone that contains the feasible region, and its pivots.
//
// Each column is an edge of the cone. The columns and the vertex hold the values of the System's forms, times `scale`.
// Along edge j the constraint tight[j] gains one unit of slack and the other tight constraints stay tight. A strict
// constraint is tight when its difference equals a fixed positive margin.
//
// The rows are the given forms, the sum of the unknowns, and the basic unknowns. An unknown that is held at zero needs
// no row: it is `scale` along its own edge, and zero elsewhere.
//
// Pivots are fraction-free (Edmonds, Bareiss): `scale` is the determinant of the tight constraints and every entry
// is a minor of the System, so each division is exact.
#pragma once

#include "clock.hpp"
#include "lanes.hpp"
#include "system.hpp"

namespace braidvote {

// A violated constraint, with its slack at the vertex and its slope along each edge.
template <class Number>
struct Cut {
    Constraint constraint{};
    Number slack = 0;
    Aligned<Number> slopes;
};

// Which constraints are tight, and which form each row holds.
struct Basis {
    int edges = 0, first_basic = 0;
    int height = 0, capacity = 0;  // the rows in use, and those for which there is room
    Constraints tight;

    // An unknown that is held at zero has row 0, which is zero throughout.
    int row_of(int form) const { return index_[form]; }
    int form_of(int row) const { return index_[forms() + row]; }
    bool is_held(int form) const { return form && !row_of(form); }

protected:
    int forms() const { return first_basic + edges; }

    void assign(int row, int form) {
        index_[form] = row;
        if (row) index_[forms() + row] = form;
    }

    // The orthant x ≥ 0.
    void reset_basis(const System& system) {
        edges = system.unknowns;
        height = first_basic = system.given + 1;
        // Each basic unknown takes a tight constraint. Unless those bound single unknowns, they are at most the rows.
        capacity = first_basic + std::min(edges, first_basic + 1);
        index_.assign(2 * system.forms, 0);
        for (int form = 0; form < system.given; ++form) assign(form, form);
        assign(system.given, system.total());
        tight.clear();
        for (int j = 0; j < edges; ++j) tight.push_back(system.sign(j));
    }

private:
    std::vector<int> index_;
};

template <class Entry>
struct Tableau : Basis {
    using Number = Entry;

    Aligned<Number> entries;  // in strips of LANES columns, with zeros after the last
    Aligned<Number> vertex;   // by row
    Number scale = 1;

    Number& at(int row, int j) { return entries[offset(row, j, capacity)]; }
    const Number& at(int row, int j) const { return entries[offset(row, j, capacity)]; }
    const Number& value(int form) const { return vertex[row_of(form)]; }

    Number along(int form, int j) const {
        if (!is_held(form)) return at(row_of(form), j);
        return tight[j].upper == form ? scale : Number(0);
    }

    // Visit each entry with its row and its column.
    template <class Visit>
    void for_each(Visit visit) const {
        for (int strip = 0; strip < edges; strip += LANES)
            for (int row = 0; row < height; ++row)
                for (int j = strip; j < strip + LANES && j < edges; ++j) visit(row, j);
    }

    void take_shape(const Basis& other) {
        const bool same = capacity == other.capacity && edges == other.edges;
        Basis::operator=(other);
        if (!same) allocate();
    }

    // Become `other`, with each number converted by a function of it, its row and its column (−1 for the vertex).
    template <class Other, class Convert>
    void convert(const Tableau<Other>& other, Convert convert) {
        take_shape(other);
        for_each([&](int row, int j) { at(row, j) = convert(other.at(row, j), row, j); });
        for (int j = edges; j < padded(edges); ++j)
            for (int row = 0; row < height; ++row) at(row, j) = 0;
        for (int row = 0; row < height; ++row) vertex[row] = convert(other.vertex[row], row, -1);
    }

protected:
    // The orthant, with the given forms' entries converted by a function.
    template <class Convert>
    void reset_with(const System& system, Convert convert) {
        reset_basis(system);
        allocate();
        for_each([&](int row, int j) { at(row, j) = row < system.given ? Number(convert(system.big(row)[j])) : Number(1); });
        scale = 1;
    }

    // After the arithmetic of a pivot: edge e gives way to `cut`, and an unknown that `cut` holds loses its row.
    // If the edge had held an unknown, this returns the row that the caller must fill for it, and otherwise 0.
    int exchange(const System& system, int e, const Constraint& cut) {
        const bool frees = system.is_sign(tight[e]), holds = system.is_sign(cut);
        const int vacant = holds ? row_of(cut.upper) : height;
        if (holds) assign(0, cut.upper);
        if (frees) {
            if (vacant == capacity) widen();
            assign(vacant, tight[e].upper);
            height += !holds;
        } else if (holds) {
            if (vacant < --height) {
                for (int j = 0; j < edges; j += LANES) std::copy_n(&at(height, j), LANES, &at(vacant, j));
                vertex[vacant] = vertex[height];
                assign(vacant, form_of(height));
            }
        }
        tight[e] = cut;
        return frees ? vacant : 0;
    }

private:
    static size_t offset(int row, unsigned j, int capacity) {
        return (static_cast<size_t>(j / LANES) * capacity + row) * LANES + j % LANES;
    }

    [[gnu::noinline]] void allocate() {
        entries.assign(static_cast<size_t>(padded(edges)) * capacity, Number(0));
        vertex.assign(capacity, Number(0));
    }

    [[gnu::noinline]] void widen() {
        Aligned<Number> wider(static_cast<size_t>(padded(edges)) * forms(), Number(0));
        for_each([&](int row, int j) { std::swap(wider[offset(row, j, forms())], at(row, j)); });
        entries.swap(wider);
        capacity = forms();
        vertex.resize(capacity, Number(0));
    }
};

// Exact for entries of any size.
struct BigTableau : Tableau<Big> {
    static constexpr bool exact = true;

    void reset(const System& system) {
        reset_with(system, [](const Big& entry) { return entry; });
    }

    // Become `from` with edge e given up for the cut. `from` may be *this.
    void pivot(const System& system, const BigTableau& from, const Cut<Big>& cut, int e) {
        const Big* row = cut.slopes.data();
        if (&from != this) take_shape(from);
        Big product;
        auto eliminate = [&](Big& to, const Big& entry, int i, const Big& take) {
            mpz_mul(product.get_mpz_t(), entry.get_mpz_t(), row[e].get_mpz_t());
            mpz_submul(product.get_mpz_t(), from.at(i, e).get_mpz_t(), take.get_mpz_t());
            mpz_divexact(to.get_mpz_t(), product.get_mpz_t(), from.scale.get_mpz_t());
        };
        for (int i = 0; i < height; ++i) {
            poll_interrupt();
            for (int j = 0; j < edges; ++j)
                if (j != e) eliminate(at(i, j), from.at(i, j), i, row[j]);
            eliminate(vertex[i], from.vertex[i], i, cut.slack);
            at(i, e) = from.at(i, e);
        }
        if (const int freed = exchange(system, e, cut.constraint)) {
            for (int j = 0; j < edges; ++j) at(freed, j) = j == e ? from.scale : Big(-row[j]);
            vertex[freed] = -cut.slack;
        }
        scale = row[e];
    }
};

}  // namespace braidvote
