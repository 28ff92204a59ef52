// The dual simplex method: cut the cone with a violated constraint until its vertex meets them all.
#pragma once

#include <tuple>
#include <type_traits>

#include "tableau.hpp"

namespace braidvote {

enum class Verdict { feasible, infeasible, unknown };

template <class T>
class Simplex {
    using Number = typename T::Number;
    static constexpr bool floating = std::is_same_v<Number, double>;

public:
    explicit Simplex(const System& system) : row(system.unknowns + 1), system_(system) {
        sign_weight_ = power_of_two(system.bits - 2);
        for (int form = 0; form < system.forms; ++form) margins_.push_back(power_of_two(system.form_bits(form) - 8));
    }

    // After `infeasible`: the slack of `cut` is row[edges] < 0 at the vertex, and grows along no edge.
    Constraint cut{};
    std::vector<Number> row;
    const T* last = nullptr;  // the final tableau: `start` if no pivot was needed, else `work`
    uint64_t pivots = 0;

    // With an `objective`, a form that falls along no edge of `start`, the vertex found minimizes it. Only in GMP.
    Verdict solve(const T& start, T& work, const Constraints& constraints, int objective = 0) {
        last = &start;
        // The greedy rule can cycle. Bland's cannot, but only in exact arithmetic, so floats give up instead.
        const int greedy_steps = 20 + 8 * system_.unknowns;
        for (int step = 0;; ++step) {
            const bool bland = step >= greedy_steps;
            if (bland && !last->exact) return Verdict::unknown;
            if (!(bland ? find_first_violated(constraints) : find_most_violated(constraints, objective)))
                return Verdict::feasible;
            for (int j = 0; j <= last->edges; ++j) row[j] = last->column(j)[cut.upper] - last->column(j)[cut.lower];
            if (cut.strict) row[last->edges] -= last->scale * margin(cut);
            const int edge = choose_edge(bland, objective);
            if (edge < 0) return Verdict::infeasible;
            work.pivot(*last, row.data(), edge, cut);
            last = &work;
            ++pivots;
            if (step % 16 == 15) poll_interrupt();
        }
    }

private:
    static Number power_of_two(int exponent) {
        if constexpr (floating)
            return std::ldexp(1, std::clamp(exponent, 0, 1000));
        else
            return Big(1) << std::max(exponent, 0);
    }

    // What a pivot asks of a strict constraint. Any positive margin would be correct, because the region is a cone.
    // One in proportion to the entries keeps the vertex clear of rounding error.
    const Number& margin(const Constraint& c) const { return std::max(margins_[c.upper], margins_[c.lower]); }

    bool find_most_violated(const Constraints& constraints, int objective) {
        const Number* x = last->vertex();
        // Any positive difference satisfies a strict constraint. Only an optimum needs the whole margin.
        const bool any_will_do = last->exact && !objective;
        Number worst = 0, slack, least[2] = {0, objective ? last->scale : Number(1)};
        if constexpr (floating)
            if (!last->exact) least[0] = -1e-9 * last->scale, least[1] = 0.01 * last->scale;
        int found = -1;
        const int count = static_cast<int>(constraints.size());
        for (int i = 0; i < count; ++i) {
            const Constraint& c = constraints[i];
            slack = x[c.upper] - x[c.lower];
            if (any_will_do)
                slack -= least[c.strict];
            else
                slack -= least[c.strict] * margin(c);
            if (slack < worst) worst = slack, found = i;
        }
        for (int k = 0; k < system_.unknowns; ++k) {
            slack = (x[system_.unknown(k)] - least[0]) * sign_weight_;
            if (slack < worst) worst = slack, found = count + k;
        }
        if (found >= 0) cut = found < count ? constraints[found] : system_.sign(found - count);
        return found >= 0;
    }

    bool find_first_violated(const Constraints& constraints) {
        const Number* x = last->vertex();
        bool found = false;
        auto consider = [&](const Constraint& c) {
            const Number difference = x[c.upper] - x[c.lower], needed = last->scale * margin(c) * int(c.strict);
            if (difference < needed && (!found || precedes(c, cut))) cut = c, found = true;
        };
        for (const Constraint& c : constraints) consider(c);
        for (int k = 0; k < system_.unknowns; ++k) consider(system_.sign(k));
        return found;
    }

    // Among the edges that gain slack at the least cost: the first, or the one that gains most for its length.
    // Without an objective any edge that gains is a correct choice, so rounding in this comparison does no harm.
    int choose_edge(bool bland, int objective) const {
        Number noise = 0, best_gain = 0, best_length = 1;
        if constexpr (floating)
            for (int j = 0; !last->exact && j < last->edges; ++j)
                noise = std::max(noise, 1e-11 * std::fabs(row[j]) * margin(last->tight[j]));
        int best = -1;
        for (int j = 0; j < last->edges; ++j) {
            if (!(row[j] > 0) || (!last->exact && row[j] * margin(last->tight[j]) <= noise)) continue;
            if constexpr (!floating)
                if (objective && best >= 0) {
                    const int order = cmp(last->column(j)[objective] * row[best], last->column(best)[objective] * row[j]);
                    if (order > 0) continue;
                    if (order < 0) best = -1;
                }
            if (bland) {
                if (best < 0 || precedes(last->tight[j], last->tight[best])) best = j;
                continue;
            }
            const Number* x = last->column(j) + system_.unknown(0);
            Number length = 0;
            for (int k = 0; k < system_.unknowns; ++k) length += x[k] * x[k];
            const Number gain = row[j] * row[j];
            if (best < 0 || gain * best_length > best_gain * length) best = j, best_gain = gain, best_length = length;
        }
        return best;
    }

    static bool precedes(const Constraint& a, const Constraint& b) {
        return std::tie(a.upper, a.lower, a.strict) < std::tie(b.upper, b.lower, b.strict);
    }

    const System& system_;
    std::vector<Number> margins_;
    Number sign_weight_;  // makes a negative unknown comparable with a violated difference of forms
};

}  // namespace braidvote
