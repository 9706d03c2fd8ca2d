// A monomial in the jets of one dimension, as one word. Jets are numbered by rank, and the word reads,
// from its lowest bit: a one for each factor of jet 0, a zero, a one for each factor of jet 1, and so on.
// With n families, the derivative of jet j is jet j + n: one bit moves up past n zeros.
#pragma once
#include "terms.hpp"

namespace fh {

inline uint32_t lowest_bit(uint64_t word) { return __builtin_ctzll(word); }
inline uint32_t highest_bit(uint64_t word) { return 63 - __builtin_clzll(word); }

// Moves `bit`, the top of a run of ones, up past `zeros` zeros.
inline uint64_t moved_up(uint64_t word, uint64_t bit, uint32_t zeros) {
    uint64_t free = ~word & -bit;
    while (--zeros) free &= free - 1;
    const uint64_t target = free & -free, passed = 2 * (target - bit);
    return (word & ~(passed | bit)) | (word & passed) >> 1 | target;
}

struct Tally {
    Number coefficient;
    uint64_t word;
    uint32_t constants;  // numbers the factor that is free of jets
    uint32_t next;       // the term before it in its list
};

// Terms with distinct monomials. Cancelled terms stay. One that is the leading term of a derivative is in the list
// of its highest bit; the other terms of that derivative have lower ones.
class TallySum {
    Buffer<Tally> terms;
    Buffer<uint32_t> slots;
    int shift = 64;

    size_t home(uint64_t word, uint32_t constants) const {
        return (word ^ word >> 29 ^ uint64_t(constants) << 40) * 0x9e3779b97f4a7c15ULL >> shift;
    }

    __attribute__((always_inline)) uint32_t* slot(uint64_t word, uint32_t constants) const {
        size_t at = home(word, constants);
        while (slots[at] != NONE && (terms[slots[at]].word != word || terms[slots[at]].constants != constants))
            at = (at + 1) & (slots.size() - 1);
        return &slots[at];
    }

    __attribute__((noinline)) void make_room(size_t expected) {
        if (size() >= limit || expected >> 30) exceed("terms");
        const int bits = highest_bit(4 * expected + 15) + 1;
        slots.truncate(0);
        std::memset(slots.room(size_t(1) << bits), 0xff, sizeof(uint32_t) << bits);
        slots.commit(size_t(1) << bits);
        shift = 64 - bits;
        for (uint32_t i = 0; i < size(); i++) heartbeat(), *slot(terms[i].word, terms[i].constants) = i;
    }

    __attribute__((always_inline)) void enter(uint32_t* empty, uint64_t word, uint32_t constants, const Number& value) {
        const uint32_t top = highest_bit(word);
        const bool leads = (top >= families) & (word >> ((top - families) & 63) == uint64_t(1) << families);
        uint32_t& last = last_with_top[top & -uint32_t(leads)];
        new (terms.room(1)) Tally{value, word, constants, last};
        last = *empty = uint32_t(size());
        terms.commit(1);
        if (__builtin_expect(2 * size() > slots.size() || size() >= limit, 0)) make_room(size());
    }

  public:
    uint32_t last_with_top[64];  // list 0 has all the others
    uint32_t families = 1;
    size_t limit = SIZE_MAX;

    size_t size() const { return terms.size(); }
    Tally& at(uint32_t i) const { return terms[i]; }

    void reset(size_t expected) {
        terms.truncate(0), make_room(expected);
        std::fill_n(last_with_top, 64, NONE);
    }

    __attribute__((always_inline)) void add(uint64_t word, uint32_t constants, const Number& value) {
        uint32_t* found = slot(word, constants);
        if (*found != NONE) return terms[*found].coefficient.add(value);
        enter(found, word, constants, value);
    }

    // Of a monomial that is not yet there.
    __attribute__((always_inline)) void add_new(uint64_t word, uint32_t constants, const Number& value) {
        size_t at = home(word, constants);
        while (slots[at] != NONE) at = (at + 1) & (slots.size() - 1);
        enter(&slots[at], word, constants, value);
    }
};

}  // namespace fh
