// The tree of the first K places, grown from the top. Position 2c lets candidate c open the next block, position
// 2c + 1 lets c join the open block, and the position after all those closes the last block.
//
// Only someone whom nobody left dominates can be next, and only those need be kept below. The members of a block
// arrive in increasing order: so it is strictly above the smaller numbers that are left, and may still take in the
// larger. Without ties a block closes at once. Every node has a leaf below it, so the work follows the answer.
#pragma once

#include "memory.hpp"
#include "top.hpp"

namespace braidvote {

class LeaderTree : public Tree {
public:
    LeaderTree(const System& system, const Field& field, const Constraints& base, bool listing)
        : Tree(system, field.count() + 1, std::min(field.places, field.count()) + 1, base, listing), field_(field),
          memory_(field.count(), base), level_(field.count(), LEFT), dominators_(field.count()) {
        for (int c = 0; c < field.count(); ++c) field.mark_dominated(c, dominators_, +1);
    }

    bool is_leaf() const override { return field_.ties ? closed_ : filled_ >= field_.places; }

    void children(std::vector<int>& positions) override {
        positions.clear();
        for (int position = 0; position <= closing(); ++position) {
            if (!place(position)) continue;
            bool possible;
            try {
                possible = is_possible(position);
            } catch (...) {
                unplace(position);
                throw;
            }
            unplace(position);
            if (possible) positions.push_back(position);
        }
    }

    // The last slot is for leaves without a tie. The others go by the number of blocks.
    void tally(std::vector<int>& positions, Counts& counts) override {
        auto counted = [&](int position) {
            place(position);
            const bool leaf = is_leaf();
            if (leaf) ++counts[filled_ == blocks() ? slots - 1 : blocks() - 1];
            unplace(position);
            return leaf;
        };
        positions.erase(std::remove_if(positions.begin(), positions.end(), counted), positions.end());
    }

    void read_ranking(Ranking& ranking) const override {
        for (int c : placed_) ranking.push_back({c, c != heads_[level_[c]]});
    }

private:
    static constexpr int LEFT = 1 << 20;

    int blocks() const { return static_cast<int>(heads_.size()); }
    int closing() const { return 2 * field_.count(); }
    bool can_be_next(int c) const { return level_[c] == LEFT && !dominators_[c]; }

    // For a child that has been placed. With ties, `level_` says too little about who is left to recall obstructions.
    bool is_possible(int position) {
        const Constraint key{position / 2, position / 2, true};
        if (!field_.ties && memory_.recall(key, level_)) {
            solver.count_recalled();
            return false;
        }
        if (solver.narrow(region(), collect_constraints(), room_)) return true;
        if (!field_.ties) memory_.remember(key, solver);
        return false;
    }

    bool place(int position) override {
        if (position < 0 || position > closing() || is_leaf()) return false;
        if (position == closing()) return closed_ = field_.ties && filled_ >= field_.places;
        const int c = position / 2;
        const bool joins = position % 2;
        if (!can_be_next(c)) return false;
        if (joins ? !field_.ties || placed_.empty() || c < placed_.back() : filled_ >= field_.places) return false;
        if (!joins) heads_.push_back(c);
        placed_.push_back(c);
        level_[c] = blocks() - 1;
        filled_ += field_.sizes[c];
        field_.mark_dominated(c, dominators_, -1);
        return true;
    }

    void unplace(int position) override {
        closed_ = false;
        if (position == closing()) return;
        const int c = position / 2;
        if (position % 2 == 0) heads_.pop_back();
        placed_.pop_back();
        level_[c] = LEFT;
        filled_ -= field_.sizes[c];
        field_.mark_dominated(c, dominators_, +1);
    }

    void add_constraints(Constraints& constraints) const override {
        if (placed_.empty()) return;
        for (int k = 1; k < blocks(); ++k) constraints.push_back({heads_[k - 1], heads_[k], true});
        for (int c : placed_)
            if (c != heads_[level_[c]]) add_tie(constraints, c, heads_[level_[c]]);
        for (int c = 0; c < field_.count(); ++c)
            if (can_be_next(c)) constraints.push_back({heads_.back(), c, !field_.ties || closed_ || c < placed_.back()});
    }

    const Field field_;
    ObstructionMemory memory_;
    Indices heads_, placed_;
    Indices level_;       // each candidate's block, or LEFT
    Indices dominators_;  // for each candidate, how many who are left dominate them
    int filled_ = 0;      // places
    bool closed_ = false;
    Region room_;
};

}  // namespace braidvote
