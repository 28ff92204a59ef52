// A search tree in which each level places one more candidate. A node is named by its path of positions.
#pragma once

#include "solver.hpp"

namespace braidvote {

using Path = std::vector<int>;
using Counts = std::vector<uint64_t>;  // by number of blocks, from 1

class Tree {
public:
    // The candidates are the first forms of the system. `base` holds at every node. Only a `listing` has witnesses.
    Tree(const System& system, int candidates, const Constraints& base, bool listing)
        : solver(system, listing), candidates(candidates), base_(base), rooms_(candidates + 1), regions_(candidates + 1) {
        regions_[0] = solver.narrow(solver.orthant(), base, rooms_[0]);
        if (!regions_[0]) throw std::invalid_argument("no rule meets the base constraints");
    }
    virtual ~Tree() = default;

    Solver solver;
    const int candidates;

    const Path& path() const { return path_; }
    int depth() const { return static_cast<int>(path_.size()); }

    // The positions that the next candidate can take, in increasing order.
    virtual void children(std::vector<int>& positions) = 0;
    // Add the leaves at these positions to the counts, without visiting them.
    virtual void tally(const std::vector<int>& positions, Counts& counts) const = 0;

    void descend(int position) {
        const int d = depth();
        if (d == candidates || !place(position)) throw std::invalid_argument("the path leaves the tree");
        path_.push_back(position);
        collect_constraints();
        try {
            regions_[d + 1] = solver.narrow(regions_[d], constraints_, rooms_[d + 1]);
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
        const size_t shared = std::mismatch(path_.begin(), path_.end(), target.begin(), target.end()).first - path_.begin();
        while (path_.size() > shared) ascend();
        while (path_.size() < target.size()) descend(target[path_.size()]);
    }

    // A point of the current node's region.
    std::vector<Big> witness() {
        collect_constraints();
        return solver.small_point(*region(), constraints_, 2);
    }

protected:
    // Put candidate depth() at a position, or return false if there is no such position. And undo that.
    virtual bool place(int position) = 0;
    virtual void unplace(int position) = 0;
    virtual void add_constraints(Constraints& constraints) const = 0;

    const Region* region() const { return regions_[depth()]; }

    Constraints& collect_constraints() {
        constraints_ = base_;
        add_constraints(constraints_);
        return constraints_;
    }

private:
    const Constraints base_;
    Constraints constraints_;
    Path path_;
    std::vector<Region> rooms_;
    std::vector<const Region*> regions_;
};

}  // namespace braidvote
