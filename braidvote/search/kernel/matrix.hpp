// A matrix of scores, a row for each candidate and a column for each extreme rule, and the work on whole rows.
//
// Past the end of short ballots every row runs along a line. So only some columns need be stored: each of the others
// continues the line through the last two stored ones, up to the next.
#pragma once

#include <numeric>

#include "clock.hpp"
#include "packed.hpp"

namespace braidvote {

using Sparse = std::vector<std::pair<int, Big>>;
using Indices = std::vector<int>;

class Matrix {
public:
    // From its entries, row by row.
    Matrix(const Big* entries, int height, int width) : height(height), width(width), stored_(width) {
        std::iota(stored_.begin(), stored_.end(), 0);
        slots_ = stored_;
        for (size_t row = 0; row < static_cast<size_t>(height); ++row) rows_.emplace_back(entries + row * width, width);
    }

    // The first forms of a system, ready to compare.
    Matrix(const System& system, int forms) : Matrix(system.big(0), forms, system.unknowns) { rank_columns(); }

    // T·G over the gcd of its entries, which becomes `divisor`. A row of `steps` holds the changes of Q from place to
    // place, so summing it twice gives T. There is a generator for each `stored` column. It is given as the excess of
    // each gap over the next, which is sparse, and so goes with the running sums of T.
    Matrix(const std::vector<Sparse>& steps, const std::vector<Sparse>& generators, int gaps, const Indices& stored)
        : height(static_cast<int>(steps.size())), width(stored.back() + 1), stored_(stored) {
        for (int slot = 0; slot < count(); ++slot) {
            if (stored[slot] < static_cast<int>(slots_.size()) || (slot < 2 && stored[slot] != slot))
                throw std::invalid_argument("the stored columns must increase from 0 and 1");
            if (stored[slot] > static_cast<int>(slots_.size()) && stored[slot - 1] != stored[slot - 2] + 1)
                throw std::invalid_argument("two stored columns must come before each that is left out");
            slots_.resize(stored[slot], slot - 1);
            slots_.push_back(slot);
        }
        std::vector<Big> sums(gaps), scores(count());
        divisor = 0;
        for (const Sparse& row : steps) {
            poll_interrupt();
            sum_three_times(row, sums);
            for (int slot = 0; slot < count(); ++slot) {
                Big& score = scores[slot] = 0;
                for (const auto& [k, excess] : generators[slot]) mpz_addmul(score.get_mpz_t(), sums[k].get_mpz_t(), excess.get_mpz_t());
                if (divisor != 1 && !mpz_divisible_p(score.get_mpz_t(), divisor.get_mpz_t())) divisor = gcd(divisor, score);
            }
            rows_.emplace_back(scores.data(), count());
        }
        if (divisor == 0) divisor = 1;
        if (divisor == 1) return;
        for (PackedRow& row : rows_) {
            for (int slot = 0; slot < count(); ++slot) mpz_divexact(scores[slot].get_mpz_t(), row[slot], divisor.get_mpz_t());
            row = PackedRow(scores.data(), count());
        }
    }

    const int height, width;
    Big divisor = 1;

    // Set `entry`, whose room is reused, and return it.
    Big& get(int row, int column, Big& entry) const {
        const int slot = slots_[column], beyond = column - stored_[slot];
        mpz_set(entry.get_mpz_t(), rows_[row][slot]);
        if (beyond) {
            mpz_addmul_ui(entry.get_mpz_t(), rows_[row][slot], beyond);
            mpz_submul_ui(entry.get_mpz_t(), rows_[row][slot - 1], beyond);
        }
        return entry;
    }

    std::vector<Big> scores(const Sparse& point) const {
        std::vector<Big> amounts(count()), totals(height);
        for (const auto& [column, amount] : point) {
            const int slot = slots_[column], beyond = column - stored_[slot];
            amounts[slot] += amount * (beyond + 1);
            if (beyond) amounts[slot - 1] -= amount * beyond;
        }
        Indices used;
        for (int slot = 0; slot < count(); ++slot)
            if (amounts[slot] != 0) used.push_back(slot);
        for (int row = 0; row < height; ++row)
            for (int slot : used) mpz_addmul(totals[row].get_mpz_t(), rows_[row][slot], amounts[slot].get_mpz_t());
        return totals;
    }

    // Some rows and columns, less the first of those rows: only differences matter, and a System wants a zero form.
    std::vector<Big> part(const Indices& rows, const Indices& columns) const {
        std::vector<Big> entries(rows.size() * columns.size());
        for (size_t i = 0, width = columns.size(); i < rows.size(); ++i) {
            poll_interrupt();
            for (size_t k = 0; k < width; ++k) get(rows[i], columns[k], entries[i * width + k]);
        }
        for (size_t i = entries.size(); i--;) entries[i] -= entries[i % columns.size()];
        return entries;
    }

    // Columns whose mixtures give all that any mixture gives to the differences of these rows. Where none of the
    // candidates takes a place, the columns run along a line, and only its ends are needed.
    Indices telling_columns(const Indices& rows) const {
        Big first, other, term;
        auto is_shared = [&](auto combine) {
            combine(first, rows[0]);
            return std::all_of(rows.begin() + 1, rows.end(), [&](int row) { return combine(other, row), other == first; });
        };
        Indices kept;
        for (int k : stored_) {
            poll_interrupt();
            auto bend = [&](Big& x, int row) { get(row, k - 1, x) += get(row, k + 1, term), get(row, k, term), x -= term, x -= term; };
            auto change = [&](Big& x, int row) { get(row, k, x) -= get(row, kept.back(), term); };
            if (k == 0 || !((k + 1 < width && is_shared(bend)) || is_shared(change))) kept.push_back(k);
        }
        return kept;
    }

    // Comparisons need only each entry's rank within its column, and those fit many to an instruction.
    void rank_columns() {
        if (!ranks_.empty()) return;
        std::vector<int16_t> ranks(static_cast<size_t>(height) * count());
        std::vector<Big> column(height);
        Indices order(height);
        std::iota(order.begin(), order.end(), 0);
        for (int slot = 0; slot < count(); ++slot) {
            poll_interrupt();
            for (int row = 0; row < height; ++row) get(row, stored_[slot], column[row]);
            auto is_less = [&](int a, int b) { return column[a] < column[b]; };
            if (!std::is_sorted(order.begin(), order.end(), is_less)) std::sort(order.begin(), order.end(), is_less);
            for (int i = 1, rank = 0; i < height; ++i) {
                rank += column[order[i - 1]] != column[order[i]];
                ranks[static_cast<size_t>(order[i]) * count() + slot] = static_cast<int16_t>(rank);
            }
        }
        ranges_.clear();
        for (const int16_t* row = ranks.data(); row < ranks.data() + ranks.size(); row += count())
            for (int start = 0; start < count(); start += STRETCH) {
                const auto [least, most] = std::minmax_element(row + start, row + std::min(start + STRETCH, count()));
                ranges_.push_back({*least, *most});
            }
        ranks_.swap(ranks);
    }

    // The rest needs `rank_columns`.

    // Whether a has more than b in some column, or with `or_level` at least as much.
    bool can_beat(int a, int b, bool or_level = false) const {
        const int16_t *upper = ranks(a), *lower = ranks(b), bonus = or_level;
        for (int start = 0; start < count(); start += STRETCH) {
            if (range(a, start).most + bonus <= range(b, start).least) continue;
            int16_t ahead = 0;
            for (int k = start, end = std::min(start + STRETCH, count()); k < end; ++k)
                ahead |= static_cast<int16_t>(upper[k] + bonus) > lower[k];
            if (ahead) return true;
        }
        return false;
    }

    // Whether a is ahead at every mixture that uses a column from each support.
    bool always_beats(int a, int b, const std::vector<Indices>& supports) const {
        // Since a is never behind, a lead at either end of a line holds all along it.
        auto leads = [&](int k) {
            const int slot = slots_[k], next = slot + (stored_[slot] != k);
            return ranks(a)[slot] > ranks(b)[slot] || ranks(a)[next] > ranks(b)[next];
        };
        auto is_ahead = [&](const Indices& support) {
            if (static_cast<int>(support.size()) == width) return !can_beat(b, a, true);
            return std::all_of(support.begin(), support.end(), leads);
        };
        return !can_beat(b, a) && std::any_of(supports.begin(), supports.end(), is_ahead);
    }

    // The first of some columns that is stored, and at which the rows compare in this way, or −1.
    int find_column(const Constraints& constraints, const Indices& columns) const {
        for (int k : columns) {
            const int slot = slots_[k];
            auto holds = [&](const Constraint& c) { return ranks(c.upper)[slot] - ranks(c.lower)[slot] >= c.strict; };
            if (stored_[slot] == k && std::all_of(constraints.begin(), constraints.end(), holds)) return k;
        }
        return -1;
    }

    // The stored column in which a row is strictly above the most weight of rows, or for a `sign` of −1 strictly below.
    int best_column(int row, int sign, const Indices& weights) const {
        Indices passed(count());
        const int16_t* mine = ranks(row);
        for (int rival = 0, end = count(); rival < height; ++rival)
            if (const int weight = weights[rival]) {
                const int16_t *upper = sign > 0 ? mine : ranks(rival), *lower = sign > 0 ? ranks(rival) : mine;
                for (int k = 0; k < end; ++k) passed[k] += upper[k] > lower[k] ? weight : 0;
            }
        return stored_[std::max_element(passed.begin(), passed.end()) - passed.begin()];
    }

private:
    static constexpr int STRETCH = 64;  // columns
    struct Range {
        int16_t least, most;
    };

    static void sum_three_times(const Sparse& steps, std::vector<Big>& sums) {
        for (Big& sum : sums) sum = 0;
        for (const auto& [place, step] : steps)
            if (place < static_cast<int>(sums.size())) sums[place] = step;
        Big once = 0, twice = 0;
        for (size_t k = 0; k < sums.size(); ++k) {
            if (sums[k] != 0) once += sums[k];
            twice += once;
            if (k)
                sums[k] = sums[k - 1] + twice;
            else
                sums[k] = twice;
        }
    }

    int count() const { return static_cast<int>(stored_.size()); }
    Range range(int row, int start) const { return ranges_[row * ((count() + STRETCH - 1) / STRETCH) + start / STRETCH]; }
    const int16_t* ranks(int row) const { return &ranks_[static_cast<size_t>(row) * count()]; }

    Indices stored_;  // the columns that are
    Indices slots_;   // for each column, the position in `stored_` of the last that is not after it
    std::vector<PackedRow> rows_;
    std::vector<int16_t> ranks_;
    std::vector<Range> ranges_;  // of each row's ranks in each stretch, which settles rows that are far apart
};

// The least factor ≥ 1 for which factor·scores + nudge keeps each strict comparison of the scores.
inline Big nudging_factor(const std::vector<Big>& scores, const std::vector<Big>& nudge) {
    Indices order(scores.size());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(), [&](int a, int b) {
        const int side = cmp(scores[a], scores[b]);
        return side ? side < 0 : nudge[a] < nudge[b];
    });
    Big factor = 1, needed;
    for (size_t i = 1; i < order.size(); ++i) {
        const int lower = order[i - 1], upper = order[i];
        if (nudge[lower] <= nudge[upper]) continue;
        needed = (nudge[lower] - nudge[upper]) / (scores[upper] - scores[lower]) + 1;
        if (needed > factor) factor = needed;
    }
    return factor;
}

}  // namespace braidvote
