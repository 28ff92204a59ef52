// Integer checks of what an inexact tableau claims. Floats propose the certificate here, and integers judge it.
#pragma once

#include <numeric>

#include "words.hpp"

namespace braidvote {

// An integer point x ≥ 0, with numbers that compare as the forms do at x.
struct Point {
    std::vector<int64_t> x;
    std::vector<Wide> heights;
    int64_t radius = 0;  // if not 0, x stands for a point that is up to this far away in each coordinate
    Constraints ties;    // … and at which these pairs are level

    bool is_known_tie(const Constraint& c) const {
        return std::any_of(ties.begin(), ties.end(), [&](auto& tie) { return tie.upper == c.upper && tie.lower == c.lower; });
    }

    // The sign of form a minus form b, or 0 if the radius leaves it open.
    int compare(const System& system, int a, int b) const {
        const Wide difference = heights[a] - heights[b], doubt = radius ? (system.norm(a) + system.norm(b)) * radius : 0;
        return (difference > doubt) - (difference < -doubt);
    }
};

class Confirmer {
public:
    static constexpr double PRECISION = 0x1p42;  // the largest integer in a rounded certificate

    explicit Confirmer(const System& system) : system_(system) {}

    // Scale the tableau's vertex so that its largest entry is `size`, and round it. This fails only on garbage.
    // With `leading_bits` the heights may be a little off, and only an Encloser can judge the point.
    bool round_point(const WordTableau& tableau, double size, Point& point, bool leading_bits = false) {
        const int basics = tableau.height - tableau.first_basic;
        if (!round_vertex(tableau, size)) return false;
        point.x.assign(system_.unknowns, 0);
        find_support(tableau);
        for (int i = 0; i < basics; ++i) point.x[support_[i]] = amounts_[i];
        point.radius = 0;
        point.heights.resize(system_.forms);
        if (system_.has_words() || leading_bits) {
            for (int form = 0; form < system_.given; ++form) {
                const int64_t* entries = system_.words(form);
                Wide height = 0;
                for (int i = 0; i < basics; ++i) height += Wide(amounts_[i]) * entries[support_[i]];
                point.heights[form] = height;
            }
        } else {
            rank_big_forms(point);
        }
        std::copy(point.x.begin(), point.x.end(), point.heights.begin() + system_.given);
        point.heights[system_.total()] = std::accumulate(point.x.begin(), point.x.end(), Wide(0));
        return true;
    }

    // The first rounding that meets the constraints, of those whose largest entry grows from 1 up to `size`.
    bool coarsest_rounding(const WordTableau& tableau, double size, double growth, const Constraints& constraints, Point& point) {
        // Most roundings break a constraint on which the vertex lies. Those are few, and are tried first.
        walls_.clear();
        for (int j = 0; j < tableau.edges && system_.has_words(); ++j)
            if (tableau.tight[j].upper < system_.given) walls_.push_back(tableau.tight[j]);
        find_support(tableau);
        auto is_broken = [&](const Constraint& c) {
            const int64_t *upper = system_.words(c.upper), *lower = system_.words(c.lower);
            Wide height = 0;
            for (size_t i = 0; i < amounts_.size(); ++i) height += Wide(amounts_[i]) * (upper[support_[i]] - lower[support_[i]]);
            return height < c.strict;
        };
        for (double top = 1; top < size; top = std::max(top + 1, std::floor(top * growth))) {
            if (!round_vertex(tableau, top) || std::any_of(walls_.begin(), walls_.end(), is_broken)) continue;
            if (round_point(tableau, top, point) && meets(point, constraints)) return true;
        }
        return false;
    }

    static bool meets(const Point& point, const Constraints& constraints) {
        return std::all_of(constraints.begin(), constraints.end(), [&](const Constraint& c) {
            return point.heights[c.upper] - point.heights[c.lower] >= c.strict;
        });
    }

    // Turn the row that blocks `tableau` into integer multipliers of `cut` and the tight constraints. Does their
    // sum have no positive coefficient, so that no x meets it? Then `used` and `multipliers` hold the proof.
    bool obstruction(const WordTableau& tableau, const Constraint& cut, const double* row) {
        // The row as it stands sums to exactly zero on the basic unknowns, and rounding would tip half of those over.
        // So take away a little of their sum as well: as much as the edges have room for.
        double room = HUGE_VAL;
        growth_.resize(tableau.edges);
        for (int j = 0; j < tableau.edges; ++j) {
            growth_[j] = tableau.at(system_.given, j) - (system_.is_sign(tableau.tight[j]) ? tableau.scale : 0);
            if (growth_[j] > 0 && row[j] < 0) room = std::min(room, -row[j] / growth_[j]);
        }
        const double shift = room == HUGE_VAL ? 0 : room / 2;
        return attempt(tableau, cut, row, shift / 1024) || attempt(tableau, cut, row, shift);
    }

    Constraints used;
    std::vector<int64_t> multipliers;

private:
    void find_support(const WordTableau& tableau) {
        support_.resize(tableau.height - tableau.first_basic);
        for (size_t i = 0; i < support_.size(); ++i) support_[i] = tableau.form_of(tableau.first_basic + i) - system_.unknown(0);
    }

    bool round_vertex(const WordTableau& tableau, double size) {
        return round(&tableau.vertex[tableau.first_basic - 1] + 1, tableau.height - tableau.first_basic, size, amounts_);
    }

    bool attempt(const WordTableau& tableau, const Constraint& cut, const double* row, double shift) {
        used.clear();
        guess_.clear();
        auto use = [&](const Constraint& c, double amount) {
            // Constraints on the unknowns alone only add to the sum, so it is better off without them.
            if (amount > 0 && c.upper < system_.given) used.push_back(c), guess_.push_back(amount);
        };
        use(cut, tableau.scale);
        for (int j = 0; j < tableau.edges; ++j) use(tableau.tight[j], -row[j] - shift * growth_[j]);
        if (!round(guess_.data(), static_cast<int>(used.size()), PRECISION, multipliers)) return false;
        auto words = [&](int form) { return system_.words(form); };
        if (system_.has_words()) return is_contradiction(words, Wide(0));
        // A difference of leading bits is too small by less than 1.
        return is_contradiction(words, std::accumulate(multipliers.begin(), multipliers.end(), Wide(0))) ||
               is_contradiction([&](int form) { return system_.big(form); }, Big(0));
    }

    // The constraints make the sum at least zero, and positive if a strict one takes part. Yet x ≥ 0 makes it at most
    // zero, and negative if all its coefficients are: every system has a strict constraint, so x is not zero.
    template <class Integer, class Forms>
    bool is_contradiction(Forms form, const Integer& error) const {
        bool strict = false, all_negative = true;
        for (size_t i = 0; i < used.size(); ++i) strict |= used[i].strict && multipliers[i] > 0;
        for (int k = 0; k < system_.unknowns; ++k) {
            Integer sum = error;
            for (size_t i = 0; i < used.size(); ++i)
                sum += Integer(form(used[i].upper)[k] - form(used[i].lower)[k]) * static_cast<long>(multipliers[i]);
            if (sum > 0) return false;
            all_negative &= sum < 0;
        }
        return strict || all_negative;
    }

    // Heights for entries beyond a word: each form's place among the given forms, with form 0 at zero.
    void rank_big_forms(Point& point) const {
        std::vector<Big> values(system_.given);
        for (int i = 0; i < system_.given; ++i)
            for (int k : support_) mpz_addmul_ui(values[i].get_mpz_t(), system_.big(i)[k].get_mpz_t(), point.x[k]);
        std::vector<Big> sorted = values;
        std::sort(sorted.begin(), sorted.end());
        auto below = [&](int form) { return std::lower_bound(sorted.begin(), sorted.end(), values[form]) - sorted.begin(); };
        for (int i = 0; i < system_.given; ++i) point.heights[i] = below(i) - below(0);
    }

    static bool round(const double* values, int count, double size, std::vector<int64_t>& rounded) {
        double most = 0;
        for (int i = 0; i < count; ++i) most = std::max(most, values[i]);
        rounded.resize(count);
        const double factor = size / most;
        for (int i = 0; i < count; ++i) {
            const double value = values[i] > 0 ? values[i] * factor + 0.5 : 0;
            if (!(value <= 2 * PRECISION)) return false;  // An inexact tableau may hold anything, NaN too.
            rounded[i] = static_cast<int64_t>(value);
        }
        return true;
    }

    const System& system_;
    std::vector<double> guess_, growth_;
    std::vector<int> support_;  // the basic unknowns of the last point that was rounded
    std::vector<int64_t> amounts_;
    Constraints walls_;
};

}  // namespace braidvote
