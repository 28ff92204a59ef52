// The tree of achievable rankings. Position 2k is the gap above block k, and position 2k + 1 joins block k.
//
// A node's region of weights is convex, so the positions that the next candidate can take form an interval, and
// only its two ends need finding. The node's own point shows where to start, and each point found on the way may
// leap several blocks.
#pragma once

#include "memory.hpp"
#include "tree.hpp"

namespace braidvote {

class RankingTree : public Tree {
public:
    // Without `ties` the candidates' forms must be distinct.
    RankingTree(const System& system, int candidates, const Constraints& base, bool ties, bool listing)
        : Tree(system, candidates, base, listing), ties_(ties), memory_(candidates), level_(candidates), trail_(candidates + 1) {}

    void children(std::vector<int>& positions) override {
        for (int k = 0; k < blocks(); ++k) level_[heads_[k]] = 2 * k + 1;
        for (const Constraint& tie : tied_) level_[tie.upper] = level_[tie.lower];
        Constraints& constraints = collect_constraints();
        const int first = reach(-1, constraints), last = reach(+1, constraints);
        positions.clear();
        for (int position = first; position <= last; position += ties_ ? 1 : 2) positions.push_back(position);
    }

    void tally(const std::vector<int>& positions, Counts& counts) const override {
        for (int position : positions) ++counts[blocks() - position % 2];
    }

private:
    int blocks() const { return static_cast<int>(heads_.size()); }

    // The furthest position of the next candidate: upwards for a step of −1, downwards for +1.
    int reach(int step, Constraints& constraints) {
        const int c = depth();
        const Region* here = region();
        // The first block that the candidate has not been seen to pass.
        int k = step < 0 ? blocks() - 1 : 0;
        for (Region* room = trail_.data();; ++room) {
            while (k >= 0 && k < blocks() && here->compare(solver.system, heads_[k], c) == step) k += step;
            const int gap = 2 * k + 1 - step;
            if (k < 0 || k == blocks()) return gap;
            Constraint passing = step < 0 ? Constraint{c, heads_[k], true} : Constraint{heads_[k], c, true};
            level_[c] = gap + 2 * step;
            if (const Region* further = attempt(here, passing, constraints, *room)) {
                here = further;
                continue;
            }
            if (!ties_) return gap;
            passing.strict = false;
            level_[c] = gap + step;
            return attempt(here, passing, constraints, *room) ? gap + step : gap;
        }
    }

    const Region* attempt(const Region* here, const Constraint& passing, Constraints& constraints, Region& room) {
        if (memory_.recall(passing, level_)) {
            solver.count_recalled();
            return nullptr;
        }
        constraints.push_back(passing);
        const Region* found = solver.narrow(here, constraints, room);
        constraints.pop_back();
        if (!found) memory_.remember(passing, solver);
        return found;
    }

    bool place(int position) override {
        if (position < 0 || position > 2 * blocks() || (position % 2 && !ties_)) return false;
        if (position % 2)
            tied_.push_back({depth(), heads_[position / 2], false});
        else
            heads_.insert(heads_.begin() + position / 2, depth());
        return true;
    }

    void unplace(int position) override {
        if (position % 2)
            tied_.pop_back();
        else
            heads_.erase(heads_.begin() + position / 2);
    }

    void add_constraints(Constraints& constraints) const override {
        for (int k = 1; k < blocks(); ++k) constraints.push_back({heads_[k - 1], heads_[k], true});
        for (const Constraint& tie : tied_) {
            constraints.push_back(tie);
            constraints.push_back({tie.lower, tie.upper, false});
        }
    }

    const bool ties_;
    std::vector<int> heads_;  // the first candidate of each block, best block first
    Constraints tied_;        // each other candidate, with the head of its block
    ObstructionMemory memory_;
    std::vector<int> level_;  // each placed candidate's position
    std::vector<Region> trail_;
};

}  // namespace braidvote
