// The tree of the sets that can hold the first K places, in any order. Each level puts one candidate ABOVE the line,
// BELOW it, or ACROSS it: in a tie that holds both place K and place K + 1. No order within a side is ever asked for.
//
// A set of exactly K has one leaf. A larger set may have several ties across the line, and only its first leaf counts.
#pragma once

#include <memory>

#include "top.hpp"

namespace braidvote {

class SetTree : public Tree {
public:
    enum Side { ABOVE, ACROSS, BELOW };

    SetTree(const System& system, const Field& field, const Constraints& base, bool listing)
        : Tree(system, field.count(), 2, base, listing), field_(field), under_across_(field.count()), under_below_(field.count()) {}

    void children(std::vector<int>& positions) override {
        positions.clear();
        for (int side : {ABOVE, ACROSS, BELOW})
            if (is_possible(side) && (depth() + 1 < levels || is_first_of_its_set(side))) positions.push_back(side);
    }

    // The last slot is for sets of exactly K.
    void tally(std::vector<int>& positions, Counts& counts) override {
        if (depth() + 1 < levels) return;
        for (int side : positions) ++counts[across_.empty() && side != ACROSS];
        positions.clear();
    }

    // A set is one block.
    void read_ranking(Ranking& ranking) const override {
        for (int c = 0; c < levels; ++c)
            if (path()[c] != BELOW) ranking.push_back({c, !ranking.empty()});
    }

private:
    bool is_possible(int side) {
        const size_t before = stack_.size();
        if (!place(side)) return false;
        const bool fills = can_fill(), implied = stack_.size() == before;
        const Constraints* constraints = fills && !implied ? &collect_constraints() : nullptr;
        unplace(side);
        return fills && (implied || solver.narrow(region(), *constraints, room_));
    }

    // Whether enough candidates are left who might be above or across the line.
    bool can_fill() const {
        int most = filled_[ABOVE] + filled_[ACROSS];
        for (int c = next(); c < levels; ++c) most += under_below_[c] ? 0 : field_.sizes[c];
        return most >= field_.places + !across_.empty();
    }

    // For a leaf that is a child of this node: a second tree, held to the same set, finds the first.
    bool is_first_of_its_set(int side) {
        if (across_.empty() && side != ACROSS) return true;
        Path leaf = path();
        leaf.push_back(side);
        if (!twin_) twin_ = std::make_unique<SetTree>(solver.system, field_, base(), false);
        twin_->move_to({});
        twin_->find_first_like(leaf);
        return twin_->path() == leaf;
    }

    bool find_first_like(const Path& leaf) {
        if (is_leaf()) return true;
        for (int side : {ABOVE, ACROSS, BELOW}) {
            if ((side == BELOW) != (leaf[depth()] == BELOW) || !is_possible(side)) continue;
            descend(side);
            if (find_first_like(leaf)) return true;
            ascend();
        }
        return false;
    }

    int next() const { return static_cast<int>(marks_.size()); }

    bool is_allowed(int c, int side) const {
        if (side == BELOW) return true;
        if (under_below_[c]) return false;
        if (side == ABOVE) return !under_across_[c] && filled_[ABOVE] + field_.sizes[c] + !across_.empty() <= field_.places;
        return side == ACROSS && filled_[ABOVE] < field_.places && (field_.ties || (across_.empty() && field_.sizes[c] > 1));
    }

    bool place(int side) override {
        const int c = next();
        if (!is_allowed(c, side)) return false;
        marks_.push_back(stack_.size());
        filled_[side] += field_.sizes[c];
        if (under_below_[c]) return true;  // Someone below the line holds them down.
        if (across_.empty()) {
            if (side != ABOVE)
                for (int upper : above_) stack_.push_back({upper, c, true});
            if (side != BELOW)
                for (int lower : below_) stack_.push_back({c, lower, true});
        } else if (side == ACROSS) {
            add_tie(stack_, c, across_.front());
        } else {
            stack_.push_back(side == ABOVE ? Constraint{c, across_.front(), true} : Constraint{across_.front(), c, true});
        }
        members(side).push_back(c);
        mark(c, side, +1);
        return true;
    }

    void unplace(int side) override {
        stack_.resize(marks_.back());
        marks_.pop_back();
        const int c = next();
        filled_[side] -= field_.sizes[c];
        if (under_below_[c]) return;
        members(side).pop_back();
        mark(c, side, -1);
    }

    Indices& members(int side) { return side == ABOVE ? above_ : side == ACROSS ? across_ : below_; }

    void mark(int c, int side, int change) {
        if (side != ABOVE) field_.mark_dominated(c, side == ACROSS ? under_across_ : under_below_, change);
    }

    void add_constraints(Constraints& constraints) const override {
        constraints.insert(constraints.end(), stack_.begin(), stack_.end());
    }

    const Field field_;
    Indices above_, across_, below_;      // those below leave out whom another of them dominates
    Indices under_across_, under_below_;  // for each candidate, how many on that side dominate them
    int filled_[3] = {};
    Constraints stack_;
    std::vector<size_t> marks_;  // the size of the stack before each candidate was placed
    Region room_;
    std::unique_ptr<SetTree> twin_;
};

}  // namespace braidvote
