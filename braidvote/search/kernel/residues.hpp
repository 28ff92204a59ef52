// Residues of x^(m−1) / ∏(x − aᵢ), whose sum over the positive aᵢ is the part of a simplex that one cut leaves.
//
// With r = a/(a − b) for each value b other than a, the residue at a pole a of order k is ∏r times the coefficient of
// s^(k−1) in (1 + s)^(m−1) / ∏(1 + r·s).
#pragma once

#include "clock.hpp"
#include "system.hpp"

namespace braidvote {

// The value top/bottom, which `order` corners have.
struct Pole {
    Big top, bottom;
    long order;
};

// The factor (1 + r·s)^exponent.
struct Binomial {
    Big r;
    long exponent;
};

// Of s^power in the product g of the factors. It follows from g' = Σ exponent·r·g/(1 + r·s).
inline Big coefficient_of(long power, const std::vector<Binomial>& factors) {
    Big coefficient = 1, sum;
    std::vector<Big> terms(factors.size());  // The coefficient of the same power in each r·g/(1 + r·s).
    for (long done = 1; done <= power; ++done) {
        poll_interrupt();
        sum = 0;
        for (size_t k = 0; k < factors.size(); ++k) {
            terms[k] = factors[k].r * (coefficient - terms[k]);
            sum += factors[k].exponent * terms[k];
        }
        coefficient = sum / done;
    }
    return coefficient;
}

inline void multiply_by_power(Big& product, const Big& base, long exponent) {
    if (exponent == 1) {
        product *= base;
        return;
    }
    Big power;
    mpz_pow_ui(power.get_mpz_t(), base.get_mpz_t(), exponent);
    product *= power;
}

// Multiplies by the product of a − b over all other values b, in machine words while they hold it.
inline void multiply_by_differences(Big& product, long a, const Words& values) {
    long word = 1;
    for (const long b : values) {
        long next;
        if (b == a) continue;
        if (__builtin_mul_overflow(word, a - b, &next)) {
            product *= word;
            next = a - b;
        }
        word = next;
    }
    product *= word;
}

// The numerator and denominator of the sum over the first `wanted` of the distinct nonzero values. `table` has the top,
// the bottom and the order of each.
inline std::vector<Big> sum_of_residues(const std::vector<Big>& table, size_t wanted) {
    std::vector<Pole> poles;
    long corners = 0;
    Big all_bottoms = 1;
    for (size_t k = 0; k + 2 < table.size(); k += 3) {
        poles.push_back({table[k], table[k + 1], table[k + 2].get_si()});
        corners += poles.back().order;
        multiply_by_power(all_bottoms, poles.back().bottom, poles.back().order);
    }
    Words small;  // Each corner's value, if they are few and all short integers, as on a leaderboard.
    const auto is_short = [](const Pole& pole) { return pole.top.fits_sint_p(); };
    if (corners <= 1000 && all_bottoms == 1 && std::all_of(poles.begin(), poles.end(), is_short))
        for (const Pole& pole : poles) small.insert(small.end(), pole.order, pole.top.get_si());
    std::vector<Big> differences(poles.size());
    Big total = 0, common = 1, numerator, denominator, shared;
    for (size_t at = 0; at < std::min(wanted, poles.size()); ++at) {
        poll_interrupt();
        const auto& [top, bottom, order] = poles[at];
        numerator = all_bottoms;
        multiply_by_power(numerator, top, corners - order);
        denominator = 1;
        multiply_by_power(denominator, bottom, order);
        const bool in_words = order == 1 && !small.empty();
        if (in_words) multiply_by_differences(denominator, top.get_si(), small);
        for (size_t k = 0; k < poles.size() && !in_words; ++k) {
            if (k == at) continue;
            differences[k] = top * poles[k].bottom;
            mpz_submul(differences[k].get_mpz_t(), bottom.get_mpz_t(), poles[k].top.get_mpz_t());
            if (differences[k] == 0) throw std::invalid_argument("the values must differ");
            multiply_by_power(denominator, differences[k], poles[k].order);
        }
        if (order > 1) {
            Big scale = 1;  // In s/scale, the series is in integers.
            for (size_t k = 0; k < poles.size(); ++k)
                if (k != at) scale = lcm(scale, differences[k]);
            std::vector<Binomial> factors{{scale, corners - 1}};
            for (size_t k = 0; k < poles.size(); ++k)
                if (k != at) factors.push_back({scale / differences[k] * top * poles[k].bottom, -poles[k].order});
            numerator *= coefficient_of(order - 1, factors);
            multiply_by_power(denominator, scale, order - 1);
        }
        // Add it to total/common, over their least common denominator.
        shared = gcd(common, denominator);
        mpz_divexact(denominator.get_mpz_t(), denominator.get_mpz_t(), shared.get_mpz_t());
        mpz_divexact(shared.get_mpz_t(), common.get_mpz_t(), shared.get_mpz_t());
        total *= denominator;
        mpz_addmul(total.get_mpz_t(), numerator.get_mpz_t(), shared.get_mpz_t());
        common *= denominator;
    }
    shared = gcd(total, common) * sgn(common);
    return {total / shared, common / shared};
}

}  // namespace braidvote
