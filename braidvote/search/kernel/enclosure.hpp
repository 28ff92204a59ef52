// Confirms in integers that ties can be met, without solving for them: a rounded point never meets a tie exactly,
// but a true solution can be shown to lie close by.
//
// Let E·x = 0 be the k ties, and let U hold the k edges along which they change, rounded. If M = E·U is diagonally
// dominant by δ, then M·t = −E·x has a solution with |t| ≤ |E·x| / δ in every coordinate (Varah's bound). So x + U·t
// meets the ties, and it meets each other constraint that x meets with enough to spare.
//
// For entries beyond a word, the bounds come from their leading bits, and are widened by what was cut off.
#pragma once

#include "confirm.hpp"

namespace braidvote {

class Encloser {
public:
    explicit Encloser(const System& system) : system_(system) {}

    // A tie is two opposite weak constraints in a row.
    static bool is_tie(const Constraints& all, size_t i) {
        return i + 1 < all.size() && !all[i].strict && !all[i + 1].strict && all[i].upper == all[i + 1].lower &&
               all[i].lower == all[i + 1].upper;
    }

    // Is there a solution near `point`, which Confirmer::round_point has filled in? Then this sets its radius.
    bool enclose(const WordTableau& tableau, const Constraints& constraints, Point& point) {
        ties_.clear();
        for (size_t i = 0; i < constraints.size(); ++i)
            if (is_tie(constraints, i)) ties_.push_back(constraints[i++]);
        point.ties = ties_;
        point.radius = 1;
        if (!ties_.empty()) {
            if (!round_edges(tableau) || !(point.radius = radius(point))) return false;
            for (int k = 0; k < system_.unknowns; ++k)
                if (moves_[k] && point.x[k] < point.radius) return false;
        }
        for (size_t i = 0; i < constraints.size(); ++i)
            if (is_tie(constraints, i))
                ++i;
            else if (point.compare(system_, constraints[i].upper, constraints[i].lower) <= 0)
                return false;
        return true;
    }

private:
    static Wide magnitude(Wide x) { return x < 0 ? -x : x; }

    bool round_edges(const WordTableau& tableau) {
        const int d = system_.unknowns;
        edges_.clear();
        // An unknown that is held at zero stays there, whatever rounding error has left in its row.
        moves_.assign(d, true);
        for (const Constraint& c : tableau.tight)
            if (system_.is_sign(c)) moves_[c.upper - system_.unknown(0)] = false;
        for (const Constraint& tie : ties_) {
            auto tight = std::find_if(tableau.tight.begin(), tableau.tight.end(), [&](const Constraint& c) {
                return std::minmax(c.upper, c.lower) == std::minmax(tie.upper, tie.lower);
            });
            if (tight == tableau.tight.end()) return false;
            const double* edge = tableau.column(static_cast<int>(tight - tableau.tight.begin())) + system_.unknown(0);
            const double factor = Confirmer::PRECISION / WordTableau::magnitude(edge, d) / 2;
            for (int k = 0; k < d; ++k) {
                if (!(std::fabs(edge[k] * factor) <= Confirmer::PRECISION)) return false;
                edges_.push_back(moves_[k] ? static_cast<int64_t>(edge[k] * factor) : 0);
            }
        }
        return true;
    }

    // A bound on each coordinate of U·t, or 0 if there is no useful one. The entries of U are at most 2^42.
    int64_t radius(const Point& point) const {
        const int d = system_.unknowns, count = static_cast<int>(ties_.size());
        Wide worst = 0, dominance = -1;
        for (int i = 0; i < count; ++i) {
            const int64_t *upper = system_.words(ties_[i].upper), *lower = system_.words(ties_[i].lower);
            Wide spare = -count * system_.word_error();
            for (int j = 0; j < count; ++j) {
                Wide entry = 0;
                for (int k = 0; k < d; ++k) entry += static_cast<Wide>(upper[k] - lower[k]) * edges_[j * d + k];
                spare += i == j ? magnitude(entry) : -magnitude(entry);
                if (spare < -(Wide(1) << 120)) return 0;
            }
            dominance = i == 0 ? spare : std::min(dominance, spare);
            worst = std::max(worst, magnitude(point.heights[ties_[i].upper] - point.heights[ties_[i].lower]));
        }
        worst += system_.word_error();
        if (dominance < Wide(1) << 22 || worst >= Wide(1) << 90) return 0;
        const Wide bound = count * ((worst << 20) / (dominance >> 22) + 1);
        return bound < Wide(1) << 40 ? static_cast<int64_t>(bound) : 0;
    }

    const System& system_;
    Constraints ties_;
    std::vector<int64_t> edges_;
    std::vector<char> moves_;  // whether an unknown may change along the edges
};

}  // namespace braidvote
