// A search tree in which each level places one more candidate. A node is named by its path of positions.
#pragma once

#include "solver.hpp"

namespace braidvote {

using Path = std::vector<int>;
using Counts = std::vector<uint64_t>;  // by number of blocks, from 1, unless the tree says otherwise

// A ranking lists its candidates, best first. Each opens a block, or joins that of the one before.
struct Placed {
    int candidate;
    bool joins;
};
using Ranking = std::vector<Placed>;

inline void add_tie(Constraints& constraints, int a, int b) {
    constraints.push_back({a, b, false});
    constraints.push_back({b, a, false});
}

class Tree {
public:
    // The candidates are the first forms of the system. `base` holds at every node. Only a `listing` has witnesses.
    Tree(const System& system, int levels, int slots, const Constraints& base, bool listing)
        : solver(system, listing), levels(levels), slots(slots), base_(base), rooms_(levels + 1), regions_(levels + 1) {
        root_ = regions_[0] = solver.narrow(solver.orthant(), base, rooms_[0]);
        if (!root_) throw std::invalid_argument("no rule meets the base constraints");
    }
    virtual ~Tree() = default;

    Solver solver;
    const int levels;  // the length of the longest path
    const int slots;   // the length of Counts

    const Constraints& base() const { return base_; }
    const Path& path() const { return path_; }
    int depth() const { return static_cast<int>(path_.size()); }
    virtual bool is_leaf() const { return depth() == levels; }

    // The positions of the children, in increasing order.
    virtual void children(std::vector<int>& positions) = 0;
    // Move the children that are leaves from `positions` to the counts, without visiting them.
    virtual void tally(std::vector<int>& positions, Counts& counts) = 0;
    // At a leaf: fill an empty ranking.
    virtual void read_ranking(Ranking&) const { throw std::invalid_argument("the leaves of this tree are no rankings"); }

    // A leaf's region serves only for its witness. With `bare_leaf`, which is for known children, a leaf gets none.
    void descend(int position, bool bare_leaf = false) {
        const int d = depth();
        const Region* start = start_for(position);
        step_to(position);
        regions_[d + 1] = nullptr;
        if (bare_leaf && is_leaf()) return;
        collect_constraints();
        try {
            regions_[d + 1] = solver.narrow(start, constraints_, rooms_[d + 1]);
            if (!regions_[d + 1]) throw std::invalid_argument("the path leaves the tree");
        } catch (...) {
            ascend();
            throw;
        }
    }

    void ascend() {
        const int position = path_.back();
        path_.pop_back();
        unplace(position);
    }

    void move_to(const Path& target) {
        ascend_towards(target);
        while (path_.size() < target.size()) descend(target[path_.size()]);
    }

    // Move with no regions for the nodes between, so that only another jump may follow. The node's region is solved
    // from `start`, or if that is null from the root's. It is built in `room` if need be, and then outlives `start`.
    const Region* jump_to(const Path& target, const Region* start, Region& room) {
        ascend_towards(target);
        while (path_.size() < target.size()) step_to(target[path_.size()]);
        const Region* found = solver.narrow(start ? start : root_, collect_constraints(), room);
        if (!found) throw std::invalid_argument("the path leaves the tree");
        room.wider = root_->exact();
        return regions_[depth()] = found;
    }

    // A point of the current node's region. It mostly fits in words, which are far quicker.
    std::vector<Big> witness() { return solver.small_point(*region(), collect_constraints(), WITNESS_GROWTH); }
    bool word_witness(Words& x) { return solver.small_point(*region(), collect_constraints(), WITNESS_GROWTH, x); }

protected:
    // Take the step to a child, or return false if there is no such position. And undo that.
    virtual bool place(int position) = 0;
    virtual void unplace(int position) = 0;
    virtual void add_constraints(Constraints& constraints) const = 0;
    // A region from which to solve for a child: the child's constraints imply its own.
    virtual const Region* start_for(int) { return region(); }

    const Region* region() const { return regions_[depth()]; }

    Constraints& collect_constraints() {
        constraints_ = base_;
        add_constraints(constraints_);
        return constraints_;
    }

private:
    static constexpr double WITNESS_GROWTH = 2;

    void step_to(int position) {
        if (is_leaf() || !place(position)) throw std::invalid_argument("the path leaves the tree");
        path_.push_back(position);
    }

    void ascend_towards(const Path& target) {
        const size_t shared = std::mismatch(path_.begin(), path_.end(), target.begin(), target.end()).first - path_.begin();
        while (path_.size() > shared) ascend();
    }

    const Constraints base_;
    Constraints constraints_;
    Path path_;
    std::vector<Region> rooms_;
    std::vector<const Region*> regions_;
    const Region* root_;
};

}  // namespace braidvote
