// The tree of achievable rankings. Position 2k is the gap above block k, and position 2k + 1 joins block k.
//
// A node's region of weights is convex, so the positions that the next candidate can take form an interval, and
// only its two ends need finding. The node's own point shows where to start, and each point found on the way may
// leap several blocks. Neighbouring nodes mostly have the same ends, so the end that was found last is tried first.
#pragma once

#include <memory>

#include "memory.hpp"
#include "tree.hpp"

namespace braidvote {

class RankingTree : public Tree {
public:
    // Without `ties` the candidates' forms must be distinct.
    RankingTree(const System& system, int candidates, const Constraints& base, bool ties, bool listing)
        : Tree(system, candidates, candidates, base, listing), ties_(ties), keeps_ends_(!listing && candidates <= MOST_TO_KEEP_ENDS),
          memory_(candidates, base), level_(candidates), ends_(2 * candidates + 2) {}

    void children(std::vector<int>& positions) override {
        for (int k = 0; k < blocks(); ++k) level_[heads_[k]] = 2 * k + 1;
        for (const Constraint& tie : tied_) level_[tie.upper] = level_[tie.lower];
        Constraints& constraints = collect_constraints();
        const int first = reach(-1, constraints), last = reach(+1, constraints);
        positions.clear();
        for (int position = first; position <= last; position += ties_ ? 1 : 2) positions.push_back(position);
    }

    void tally(std::vector<int>& positions, Counts& counts) override {
        if (depth() + 1 < levels) return;
        for (int position : positions) ++counts[blocks() - position % 2];
        positions.clear();
    }

    void read_ranking(Ranking& ranking) const override {
        ranking.resize(levels);
        Placed* next = ranking.data();
        for (int head : heads_) {
            *next++ = {head, false};
            for (const Constraint& tie : tied_)
                if (tie.lower == head) *next++ = {tie.upper, true};
        }
    }

private:
    // The region that showed an end of the interval is most of the work for the child at that end. Keeping it triples
    // the memory, and would make a listing's witnesses depend on where its slices begin.
    static constexpr int MOST_TO_KEEP_ENDS = 64;

    struct End {
        int last_passed = -1;  // a candidate
        int position = -1;     // if the current node's end is known: the position that `region` is for
        const Region* region = nullptr;
        std::unique_ptr<Region> room = std::make_unique<Region>();
    };

    int blocks() const { return static_cast<int>(heads_.size()); }
    End& end(int candidate, int step) { return ends_[2 * candidate + (step > 0)]; }

    // The furthest position of the next candidate: upwards for a step of −1, downwards for +1.
    int reach(int step, Constraints& constraints) {
        const int c = depth();
        End& found = end(c, step);
        found.position = -1;
        const Region* here = region();
        auto passes = [&](int rival, bool strict) {
            level_[c] = level_[rival] + step * strict;
            const Constraint passing = step < 0 ? Constraint{c, rival, strict} : Constraint{rival, c, strict};
            return attempt(here, passing, constraints, end(keeps_ends_ ? c : 0, step).room);
        };
        // The first block that the candidate has not been seen to pass.
        int k = step < 0 ? blocks() - 1 : 0;
        auto at_a_block = [&] { return k >= 0 && k < blocks(); };
        auto leap = [&] {
            while (at_a_block() && here->compare(solver.system, heads_[k], c) == step) k += step;
        };
        leap();
        const int guess = found.last_passed < 0 ? k : level_[found.last_passed] / 2;
        if ((guess - k) * step > 0 && passes(heads_[guess], true)) k = guess + step, leap();
        while (at_a_block() && passes(heads_[k], true)) k += step, leap();

        found.last_passed = k - step >= 0 && k - step < blocks() ? heads_[k - step] : -1;
        const int gap = 2 * k + 1 - step, furthest = ties_ && at_a_block() && passes(heads_[k], false) ? gap + step : gap;
        if (keeps_ends_) found.position = furthest, found.region = here;
        return furthest;
    }

    // Narrow `here` by one more constraint, if that leaves anything. A new region ends up in `room`.
    bool attempt(const Region*& here, const Constraint& passing, Constraints& constraints, std::unique_ptr<Region>& room) {
        if (memory_.recall(passing, level_)) {
            solver.count_recalled();
            return false;
        }
        constraints.push_back(passing);
        const Region* found = solver.narrow(here, constraints, *spare_);
        constraints.pop_back();
        if (!found) {
            memory_.remember(passing, solver);
            return false;
        }
        if (found == spare_.get()) {
            spare_->wider = region()->exact();  // The region that it came from is about to be reused.
            room.swap(spare_);
        }
        here = found;
        return true;
    }

    const Region* start_for(int position) override {
        for (int step : {-1, +1})
            if (position >= 0 && end(depth(), step).position == position) return end(depth(), step).region;
        return region();
    }

    bool place(int position) override {
        if (position < 0 || position > 2 * blocks() || (position % 2 && !ties_)) return false;
        end(depth() + 1, -1).position = end(depth() + 1, +1).position = -1;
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
        const size_t start = constraints.size();
        constraints.resize(start + std::max(blocks() - 1, 0));
        for (int k = 1; k < blocks(); ++k) constraints[start + k - 1] = {heads_[k - 1], heads_[k], true};
        for (const Constraint& tie : tied_) add_tie(constraints, tie.upper, tie.lower);
    }

    const bool ties_, keeps_ends_;
    std::vector<int> heads_;  // the first candidate of each block, best block first
    Constraints tied_;        // each other candidate, with the head of its block
    ObstructionMemory memory_;
    std::vector<int> level_;  // each placed candidate's position
    std::vector<End> ends_;
    std::unique_ptr<Region> spare_ = std::make_unique<Region>();
};

}  // namespace braidvote
