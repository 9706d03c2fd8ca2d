// What the threads of one call share. None of it makes a thread wait while it has work left:
// in a virtual machine, waking a thread costs more than a shard does.
#pragma once
#include <mutex>

#include "atoms.hpp"

namespace fh {

// Atoms::grade of `count` terms from `first` on. Grades are sums over factors, so they are differences of one running
// sum over the pool: that has no loop of a length that varies from term to term.
class Grader {
    struct Running {
        uint64_t grade, opaque;
    };
    std::vector<Running> of_atom;
    Buffer<Running> running;

  public:
    void grades(const Terms& f, const Atoms& atoms, size_t first, size_t count, uint64_t* out) {
        for (size_t id = of_atom.size(); id < atoms.size(); id++)
            of_atom.push_back({atoms.at(id).grade, atoms.at(id).kind == OPAQUE});
        const Monomial last = f.monomial(first + count - 1);
        const Factor* const factors = f.monomial(first).factors;
        const size_t size = last.factors + last.size - factors;
        const Running* const own = of_atom.data();
        Running *const sums = running.room(size + 1), sum{0, 0};
        sums[0] = sum;
        for (size_t j = 0; j < size; j++) {
            sum.grade += own[factors[j].atom].grade * uint64_t(factors[j].exponent);
            sum.opaque += own[factors[j].atom].opaque;
            sums[j + 1] = sum;
        }
        for (size_t i = 0; i < count; i++) {
            const Monomial m = f.monomial(first + i);
            const Running before = sums[m.factors - factors], after = sums[m.factors - factors + m.size];
            out[i] = after.opaque != before.opaque ? 0 : 1 + after.grade - before.grade;
        }
    }
};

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
