// What a listing makes of its leaves: rankings with their witnesses, kept as numbers or written as lines of text.
#pragma once

#include <charconv>
#include <string>

#include "matrix.hpp"
#include "tree.hpp"

namespace braidvote {

// A linear map from the tree's points to the witnesses that the user sees, which are scaled to coprime integers.
// Each unknown has a sparse image. Their combination is then summed from its end `sums` times, since the weights of
// the usual extreme rules are dense, and their second differences are not.
class WitnessMap {
public:
    WitnessMap(std::vector<Sparse> images, int length, int sums) : images_(std::move(images)), length_(length), sums_(sums) {
        Big norm = 1;
        for (const Sparse& image : images_)
            for (const auto& [_, entry] : image) norm += abs(entry);
        for (int pass = 0; pass < sums; ++pass) norm *= length;
        room_ = 62 - bit_length(norm);
    }

    int unknowns() const { return static_cast<int>(images_.size()); }

    // Whether words can hold the image of this point, and every sum on the way.
    bool fits_words(const Words& x) const { return room_ > 0 && !(*std::max_element(x.begin(), x.end()) >> room_); }

    template <class Integer>
    void apply(const std::vector<Integer>& x, std::vector<Integer>& witness) const {
        witness.assign(length_, 0);
        for (int k = 0; k < unknowns(); ++k)
            if (x[k] != 0)
                for (const auto& [index, entry] : images_[k]) add_product(witness[index], x[k], entry);
        // Summing keeps the common divisor as it is.
        Integer divisor = 0;
        for (int i = 0; i < length_ && divisor != 1; ++i) {
            using std::gcd;
            divisor = gcd(divisor, witness[i]);
        }
        if (divisor > 1)
            for (Integer& entry : witness) entry /= divisor;
        for (int pass = 0; pass < sums_; ++pass)
            for (int i = length_ - 1; i > 0; --i) witness[i - 1] += witness[i];
    }

private:
    static void add_product(long& sum, long x, const Big& entry) { sum += x * entry.get_si(); }
    static void add_product(Big& sum, const Big& x, const Big& entry) { sum += x * entry; }

    const std::vector<Sparse> images_;
    const int length_, sums_;
    int room_;  // in bits, for a coordinate of a point
};

// A line is `opening`, the rows' names with `tied` or `above` between them, `middle`, the witness with `comma` between
// its entries, and `closing`. The row that comes first goes by its name in `leading`. If there are `keys`, each entry
// follows its own, and zeros are left out. A number that is too long for Python's json has `quote` around it.
struct Style {
    std::vector<std::string> names, leading, keys;
    std::string opening, tied, above, middle, comma, closing, quote;
};

// The leaves of one slice.
class Listing {
public:
    // The tree's candidates stand for `groups` of rows. Without a `map` there are no witnesses, and without a `style` no text.
    Listing(const std::vector<Indices>& groups, const WitnessMap* map, const Style* style, size_t most_leaves)
        : groups_(groups), map_(map), style_(style), most_leaves_(most_leaves) {}

    size_t leaves = 0;
    std::string text;
    // Without a style: the rankings one after another, where each of them ends, and their witnesses.
    Ranking rankings;
    std::vector<size_t> ends;
    std::vector<std::vector<Big>> witnesses;

    bool has_witnesses() const { return map_; }
    bool is_full() const { return leaves >= most_leaves_ || bytes_ + text.size() >= MOST_BYTES; }

    // Add the leaf at which the tree stands.
    void add(Tree& tree) {
        ++leaves;
        ranking_.clear();
        tree.read_ranking(ranking_);
        if (style_) {
            write_ranking();
        } else {
            rankings.insert(rankings.end(), ranking_.begin(), ranking_.end());
            ends.push_back(rankings.size());
            bytes_ += sizeof(void*) * ranking_.size();
        }
        if (map_ && tree.word_witness(point_) && map_->fits_words(point_)) {
            map_->apply(point_, words_);
            add_witness(words_);
        } else if (map_) {
            map_->apply(tree.witness(), bigs_);
            add_witness(bigs_);
        }
        if (style_) text += style_->closing;
    }

private:
    static constexpr size_t MOST_BYTES = 1 << 20, MOST_PLAIN_DIGITS = 4300, DIGITS_OF_A_WORD = 20;

    void write_ranking() {
        text += style_->opening;
        for (size_t start = 0, end; start < ranking_.size(); start = end) {
            for (end = start + 1; end < ranking_.size() && ranking_[end].joins;) ++end;
            const Indices& rows = end == start + 1 ? groups_[ranking_[start].candidate] : merged(start, end);
            for (size_t i = 0; i < rows.size(); ++i) {
                if (start || i) text += i ? style_->tied : style_->above;
                text += (start || i ? style_->names : style_->leading)[rows[i]];
            }
        }
        text += style_->middle;
    }

    // The rows of a block, in increasing order.
    const Indices& merged(size_t start, size_t end) {
        block_.clear();
        for (size_t i = start; i < end; ++i)
            for (int row : groups_[ranking_[i].candidate]) block_.push_back(row);
        std::sort(block_.begin(), block_.end());
        return block_;
    }

    template <class Integer>
    void add_witness(const std::vector<Integer>& witness) {
        if (style_) return style_->keys.empty() ? write_witness(witness) : write_keyed(witness);
        witnesses.emplace_back(witness.begin(), witness.end());
        bytes_ += 2 * sizeof(Big) * witness.size();
    }

    void write_number(long number) { text += std::to_string(number); }
    void write_number(const Big& number) {
        const std::string digits = number.get_str();
        text += digits.size() > MOST_PLAIN_DIGITS ? style_->quote + digits + style_->quote : digits;
    }

    template <class Integer>
    void write_keyed(const std::vector<Integer>& witness) {
        for (size_t i = 0, written = 0; i < witness.size(); ++i) {
            if (witness[i] == 0) continue;
            if (written++) text += style_->comma;
            text += style_->keys[i];
            write_number(witness[i]);
        }
    }

    void write_witness(const std::vector<Big>& witness) {
        for (size_t i = 0; i < witness.size(); ++i) {
            if (i) text += style_->comma;
            write_number(witness[i]);
        }
    }

    // Into room that is made once, since appending each short piece would cost more than finding its digits.
    void write_witness(const Words& witness) {
        const size_t start = text.size();
        text.resize(start + witness.size() * (DIGITS_OF_A_WORD + style_->comma.size()));
        char* next = &text[start];
        for (long entry : witness) {
            next = std::to_chars(next, next + DIGITS_OF_A_WORD, entry).ptr;
            for (char c : style_->comma) *next++ = c;
        }
        text.resize(next - text.data() - style_->comma.size());
    }

    const std::vector<Indices>& groups_;
    const WitnessMap* const map_;
    const Style* const style_;
    const size_t most_leaves_;
    size_t bytes_ = 0;
    Ranking ranking_;
    Indices block_;
    Words point_, words_;
    std::vector<Big> bigs_;
};

}  // namespace braidvote
