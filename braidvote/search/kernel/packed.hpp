// A row of integers of any size in one block of memory. Most entries then take 12 bytes, where GMP's own take 48.
#pragma once

#include "system.hpp"

namespace braidvote {

class PackedRow {
public:
    // An entry for GMP to read. It lives as long as the row.
    class View {
    public:
        View(const mp_limb_t* limbs, int signed_size) : value_{0, signed_size, const_cast<mp_limb_t*>(limbs)} {}
        operator mpz_srcptr() const { return &value_; }

    private:
        __mpz_struct value_;
    };

    PackedRow(const Big* entries, int length) : ends_(length + 1) {
        for (int k = 0, end = 0; k < length; ++k) {
            end += static_cast<int>(mpz_size(entries[k].get_mpz_t()));
            ends_[k + 1] = entries[k] < 0 ? -end : end;
        }
        limbs_.resize(std::abs(ends_.back()) + 1);  // GMP may read a limb of zero.
        for (int k = 0; k < length; ++k) {
            const mpz_srcptr entry = entries[k].get_mpz_t();
            std::copy_n(mpz_limbs_read(entry), mpz_size(entry), &limbs_[std::abs(ends_[k])]);
        }
    }

    View operator[](int k) const {
        const int start = std::abs(ends_[k]), size = std::abs(ends_[k + 1]) - start;
        return {&limbs_[start], ends_[k + 1] < 0 ? -size : size};
    }

private:
    std::vector<mp_limb_t> limbs_;
    std::vector<int> ends_;  // of each entry's limbs, with the entry's sign, after a 0
};

}  // namespace braidvote
