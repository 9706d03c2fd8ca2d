// What the threads of one call share. None of it makes a thread wait while it has work left:
// in a virtual machine, waking a thread costs more than a shard does.
#pragma once
#include <mutex>

#include "terms.hpp"

namespace fh {

class Tickets {
    std::atomic<size_t> issued{0};

  public:
    size_t next() { return issued++; }
};

class SharedTerms {
    std::mutex lock;

  public:
    Terms terms;

    void add(const Terms& more) {
        std::lock_guard<std::mutex> guard(lock);
        terms.append(more);
    }

    // Moves in `fresh` and `held`; or, while another thread is adding, moves `fresh` to `held`.
    void offer(Terms& fresh, Terms& held) {
        std::unique_lock<std::mutex> guard(lock, std::try_to_lock);
        if (guard) terms.append(held), held.clear();
        (guard ? terms : held).append(fresh);
        fresh.clear();
    }
};

}  // namespace fh
