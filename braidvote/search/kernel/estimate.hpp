// Stochastic enumeration: an unbiased estimate of the leaves below some nodes.
//
// A population of nodes stands for each level of the tree. All their children are found, and if those are too many, an
// evenly spaced sample of them carries their whole weight on. With one node this is Knuth's estimator, whose variance
// grows exponentially with the depth. A population keeps the nodes that branch most, and so has far less.
#pragma once

#include <memory>
#include <random>

#include "tree.hpp"

namespace braidvote {

class Estimator {
public:
    // The population shrinks to fit the `work`. If even single nodes take twice that, or a level stands for `enough`
    // nodes, the run is cut short. It then counts each node of that level as one leaf.
    Estimator(Tree& tree, size_t population, double work, double enough, uint64_t seed)
        : tree_(tree), most_(population), end_(tree.solver.work() + work), last_end_(end_ + work), enough_(enough),
          population_(population), random_(seed) {}

    bool cut_short = false;

    Big run(std::vector<Path> roots) {
        std::sort(roots.begin(), roots.end(), [](const Path& a, const Path& b) { return a.size() > b.size(); });
        mpf_class leaves(0, 128);
        std::vector<Node> next;
        for (size_t depth = 0; !next.empty() || !roots.empty(); ++depth) {
            for (; !roots.empty() && roots.back().size() == depth; roots.pop_back())
                next.push_back({roots.back(), std::ldexp(1, -exponent_), nullptr});
            std::vector<Node> nodes = sample(std::move(next));
            next.clear();
            const double before = tree_.solver.work();
            double found = 0;
            for (Node& node : nodes) found += expand(std::move(node), next);
            leaves += mpf_class(found, 128) << exponent_;
            rescale(next);
            const mpf_class level = mpf_class(weight_of(next), 128) << exponent_;
            cut_short = !next.empty() && (tree_.solver.work() > last_end_ || (enough_ < HUGE_VAL && level >= enough_));
            if (cut_short) return Big(leaves + level + 0.5);
            if (!nodes.empty()) fit_population(depth, (tree_.solver.work() - before) / nodes.size());
        }
        return Big(leaves + 0.5);
    }

private:
    struct Node {
        Path path;
        double weight;                        // how many nodes it stands for, over 2^exponent_
        std::shared_ptr<const Region> start;  // its parent's region, or null
    };

    static double weight_of(const std::vector<Node>& nodes) {
        double total = 0;
        for (const Node& node : nodes) total += node.weight;
        return total;
    }

    std::vector<Node> sample(std::vector<Node> nodes) {
        if (nodes.size() <= population_) return nodes;
        const double spacing = weight_of(nodes) / population_;
        double passed = spacing * std::ldexp(random_() >> 11, -53);
        std::vector<Node> chosen;
        for (Node& node : nodes) {
            passed += node.weight;
            const double hits = std::floor(passed / spacing);
            passed -= hits * spacing;
            if (hits > 0) chosen.push_back({std::move(node.path), hits * spacing, std::move(node.start)});
        }
        return chosen;
    }

    // Add the node's children to `next`, and return the weight of those that are leaves instead.
    double expand(Node node, std::vector<Node>& next) {
        poll_interrupt();
        auto room = std::make_shared<Region>();
        const Region* region = tree_.jump_to(node.path, node.start.get(), *room);
        const std::shared_ptr<const Region> own = region == room.get() ? room : region == node.start.get() ? node.start : nullptr;
        tree_.children(positions_);
        Counts counts(tree_.slots);
        tree_.tally(positions_, counts);
        for (int position : positions_) {
            next.push_back({node.path, node.weight, own});
            next.back().path.push_back(position);
        }
        return node.weight * std::accumulate(counts.begin(), counts.end(), 0.0);
    }

    // Share the work that is left among the levels that are left. Only the past decides this, so it adds no bias.
    void fit_population(size_t depth, double work_per_node) {
        const double levels_left = std::max(tree_.levels - 1.0 - depth, 1.0);
        const double affordable = (end_ - tree_.solver.work()) / levels_left / (work_per_node + 1);
        population_ = static_cast<size_t>(std::clamp(affordable, 1.0, static_cast<double>(most_)));
    }

    // Counts outgrow the range of doubles.
    void rescale(std::vector<Node>& nodes) {
        if (nodes.empty() || nodes.front().weight < 0x1p100) return;
        exponent_ += 100;
        for (Node& node : nodes) node.weight *= 0x1p-100;
    }

    Tree& tree_;
    const size_t most_;
    const double end_, last_end_;  // of the work
    const double enough_;
    size_t population_;
    std::mt19937_64 random_;
    std::vector<int> positions_;
    int exponent_ = 0;
};

// The estimate, and whether the run reached the leaves. This leaves the tree fit for nothing but further estimates.
inline std::pair<Big, bool> estimate(Tree& tree, const std::vector<Path>& roots, size_t population, double work, double enough,
                                     uint64_t seed) {
    Estimator estimator(tree, population, work, enough, seed);
    const Big leaves = estimator.run(roots);
    return {leaves, !estimator.cut_short};
}

}  // namespace braidvote
