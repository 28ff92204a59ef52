// The linear forms that a search compares, and the constraints that compare them.
#pragma once

#include <gmpxx.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

namespace braidvote {

using Big = mpz_class;
using Wide = __int128;
using Words = std::vector<long>;
static_assert(sizeof(long) == 8, "GMP's conversions must hold 64 bits");

// Form `upper` is above form `lower`, or if not `strict`, at least level with it.
struct Constraint {
    int upper, lower;
    bool strict;

    bool operator==(const Constraint& c) const { return upper == c.upper && lower == c.lower && strict == c.strict; }
};
using Constraints = std::vector<Constraint>;

// The constraint `multiplier` times. A sum of these that no x ≥ 0 meets is an obstruction.
struct Term {
    Constraint constraint;
    Big multiplier;
};

inline int bit_length(const Big& x) { return static_cast<int>(mpz_sizeinbase(x.get_mpz_t(), 2)); }

// x / 2^shift, approximately, for x of any size.
inline double scaled_down(const Big& x, int shift) {
    long exponent;
    double mantissa = mpz_get_d_2exp(&exponent, x.get_mpz_t());
    return std::ldexp(mantissa, static_cast<int>(exponent) - shift);
}

// Doubles hold integers of up to this many bits through a pivot: see WordTableau.
constexpr int EXACT_BITS = 49;

// Integer forms in the unknowns x ≥ 0: the caller's, of which form 0 is zero, then each unknown, then their sum.
class System {
public:
    System(std::vector<Big> entries, int given, int unknowns)
        : given(given), unknowns(unknowns), forms(given + unknowns + 1), big_(std::move(entries)), norms_(forms, 1),
          form_bits_(forms, 1) {
        for (int form = 0; form < given; ++form)
            for (int k = 0; k < unknowns; ++k) form_bits_[form] = std::max(form_bits_[form], bit_length(big(form)[k]));
        bits = *std::max_element(form_bits_.begin(), form_bits_.end());
        words_.reserve(big_.size());
        Big leading;
        for (int form = 0; form < given; ++form) {
            const bool cut = !has_words() && form > 0;
            norms_[form] = cut ? word_error() + unknowns : 0;
            for (int k = 0; k < unknowns; ++k) {
                if (cut) leading = big(form)[k] >> (bits - 61);
                words_.push_back((cut ? leading : big(form)[k]).get_si());
                norms_[form] += std::abs(words_.back());
            }
        }
        norms_[total()] = unknowns;
    }

    const int given, unknowns, forms;
    int bits = 1;  // of the largest entry

    int unknown(int k) const { return given + k; }
    int total() const { return given + unknowns; }
    Constraint sign(int k) const { return {unknown(k), 0, false}; }
    bool is_sign(const Constraint& c) const { return !c.strict & (c.upper >= given) & (c.upper < total()); }

    // A pivot asks a strict constraint for a margin of 2^this. Any positive margin would be correct, because the region
    // is a cone. One in proportion to the entries keeps the vertex clear of rounding error.
    int margin_bits(int form) const { return std::max(form_bits_[form] - 8, 0); }
    // Floats see a form divided by 2^shift, so that entries of any size stay within their range.
    int shift(int form) const { return form < given ? std::max(bits - EXACT_BITS, 0) : 0; }

    // Whether a sum of up to 2^16 products, each of a difference of entries and a factor up to 2^43, fits in a Wide.
    bool has_words() const { return bits <= 62; }
    // The entries of a given form.
    const Big* big(int form) const { return &big_[static_cast<size_t>(form) * unknowns]; }

    // Without `has_words`, these are the given forms' leading bits: each entry over one power of two, rounded down.
    const int64_t* words(int form) const { return &words_[static_cast<size_t>(form) * unknowns]; }
    // The most that this rounding changes a form, or a difference of two, at a point with entries up to 2^43.
    Wide word_error() const { return has_words() ? 0 : Wide(unknowns) << 43; }
    // The form's value from its words at one point, and its true value up to r ≥ 1 away, differ by at most r times this.
    Wide norm(int form) const { return norms_[form]; }

private:
    std::vector<Big> big_;
    std::vector<int64_t> words_;
    std::vector<Wide> norms_;
    std::vector<int> form_bits_;
};

}  // namespace braidvote
