// A slice of a depth-first walk: it counts or lists leaves until its time is up, and names the subtrees it left.
#pragma once

#include "listing.hpp"

namespace braidvote {

struct Slice {
    Counts counts;                // unless the leaves were listed
    std::vector<Path> remaining;  // in the order of the walk
};

class Walk {
public:
    // It stops after so many `seconds`, or so much `work`. Without a `listing` it counts. With one, it also stops when
    // that is full.
    Walk(Tree& tree, double seconds, double work, Listing* listing)
        : tree_(tree), deadline_(now() + seconds), last_work_(tree.solver.work() + work), listing_(listing), positions_(tree.levels) {
        slice_.counts.resize(tree.slots);
    }

    Slice run(const std::vector<Path>& subtrees) {
        for (const Path& path : subtrees) {
            if (stopped_) {
                slice_.remaining.push_back(path);
            } else {
                tree_.move_to(path);
                visit();
            }
        }
        return std::move(slice_);
    }

private:
    // A node that is visited is always expanded, so that even the shortest slice makes progress.
    void visit() {
        if (tree_.is_leaf()) return add_leaf();
        const double time = now();
        poll_interrupt(time);
        stopped_ = time >= deadline_ || tree_.solver.work() >= last_work_;
        std::vector<int>& positions = positions_[tree_.depth()];
        tree_.children(positions);
        if (!listing_) tree_.tally(positions, slice_.counts);
        for (int position : positions) {
            if (stopped_) {
                slice_.remaining.push_back(tree_.path());
                slice_.remaining.back().push_back(position);
            } else {
                tree_.descend(position, listing_ && !listing_->has_witnesses());
                visit();
                tree_.ascend();
            }
        }
    }

    void add_leaf() {
        if (!listing_) throw std::invalid_argument("the path leaves the tree");
        listing_->add(tree_);
        stopped_ = listing_->is_full();
    }

    Tree& tree_;
    const double deadline_, last_work_;
    Listing* const listing_;
    std::vector<std::vector<int>> positions_;
    Slice slice_;
    bool stopped_ = false;
};

inline Slice walk(Tree& tree, const std::vector<Path>& subtrees, double seconds, double work, Listing* listing) {
    return Walk(tree, seconds, work, listing).run(subtrees);
}

}  // namespace braidvote
