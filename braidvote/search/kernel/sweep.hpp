// The inner loop of a pivot on doubles, with the widest vector instructions that the CPU has at run time.
#pragma once

#include <cfloat>
#include <cstdint>
#include <cstdlib>
#include <cstring>

#if FLT_EVAL_METHOD != 0 && FLT_EVAL_METHOD != 16 || defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__)
#error "Exactness rests on IEEE 754 double arithmetic: build without -ffast-math and without x87 arithmetic."
#endif

namespace braidvote {

// Columns are padded to a multiple of this many entries, and aligned to their size.
constexpr int LANES = 8;

// Adding this and taking it away again rounds a double below 2^51 to the nearest integer.
constexpr double TO_INTEGER = 0x1.8p52;

// to[j] = from[j]·keep − pivot·take[j] for each column j, rounded by `rounder` (TO_INTEGER, or 0 for none).
struct Sweep {
    const double* from;
    double* to;
    const double* pivot;
    const double* take;
    double keep, rounder;
    int columns, height;
};

typedef double Doubles2 __attribute__((vector_size(16)));
typedef double Doubles4 __attribute__((vector_size(32)));
typedef double Doubles8 __attribute__((vector_size(64)));

// Returns the largest magnitude written.
template <class Doubles>
[[gnu::always_inline]] inline double sweep_with(const Sweep s) {
    using Bits = decltype(Doubles{} > Doubles{});
    constexpr int Width = sizeof(Doubles) / sizeof(double);
    Doubles largest = {};
    for (int j = 0; j < s.columns; ++j) {
        const double take = s.take[j];
        const double* from = s.from + static_cast<size_t>(j) * s.height;
        double* to = s.to + static_cast<size_t>(j) * s.height;
        Doubles in_column = {};
        for (int i = 0; i < s.height; i += Width) {
            Doubles x = *(const Doubles*)(from + i) * s.keep - *(const Doubles*)(s.pivot + i) * take;
            x = (x + s.rounder) - s.rounder;
            *(Doubles*)(to + i) = x;
            const Doubles size = (Doubles)((Bits)x & INT64_MAX);
            in_column = in_column > size ? in_column : size;
        }
        largest = largest > in_column ? largest : in_column;
    }
    double most = 0;
    for (int i = 0; i < Width; ++i) most = most > largest[i] ? most : largest[i];
    return most;
}

inline double sweep_portable(const Sweep& s) { return sweep_with<Doubles2>(s); }
#ifdef __x86_64__
[[gnu::target("avx2,fma")]] inline double sweep_avx2(const Sweep& s) { return sweep_with<Doubles4>(s); }
[[gnu::target("avx512f")]] inline double sweep_avx512(const Sweep& s) { return sweep_with<Doubles8>(s); }
#endif

struct Sweeper {
    const char* name;
    double (*run)(const Sweep&);
};

// BRAIDVOTE_SIMD=avx2 or =portable caps the choice, so that each version can be tested on one machine.
inline Sweeper choose_sweeper() {
#ifdef __x86_64__
    const char* cap = std::getenv("BRAIDVOTE_SIMD");
    __builtin_cpu_init();
    if (!(cap && !std::strcmp(cap, "portable"))) {
        if (!(cap && !std::strcmp(cap, "avx2")) && __builtin_cpu_supports("avx512f")) return {"avx512", sweep_avx512};
        if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return {"avx2", sweep_avx2};
    }
#endif
    return {"portable", sweep_portable};
}

inline const Sweeper sweeper = choose_sweeper();

}  // namespace braidvote
