// Deadlines, and the hook through which Ctrl-C reaches a long computation.
#pragma once

#include <chrono>
#include <stdexcept>

namespace braidvote {

inline double now() {
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

// Returns nonzero if the computation is to be abandoned.
inline int (*interrupt_hook)() = nullptr;

inline void poll_interrupt(double time = now()) {
    thread_local double due = 0;
    if (time < due) return;
    due = time + 0.05;
    if (interrupt_hook && interrupt_hook()) throw std::runtime_error("interrupted");
}

}  // namespace braidvote
