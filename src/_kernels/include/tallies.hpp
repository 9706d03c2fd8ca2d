// A monomial in the jets of one dimension, as one word. Jets are numbered by rank, and the word reads,
// from its lowest bit: a one for each factor of jet 0, a zero, a one for each factor of jet 1, and so on.
// With n families, the derivative of jet j is jet j + n: one bit moves up past n zeros.
#pragma once
#include "terms.hpp"

namespace fh {

inline uint32_t lowest_bit(uint64_t word) { return __builtin_ctzll(word); }
inline uint32_t highest_bit(uint64_t word) { return 63 - __builtin_clzll(word); }

// The number of the highest jet.
inline uint32_t leader_of(uint64_t word) {
    uint64_t ones = word - (word >> 1 & 0x5555555555555555);
    ones = (ones & 0x3333333333333333) + (ones >> 2 & 0x3333333333333333);
    return highest_bit(word) + 1 - uint32_t(((ones + (ones >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101 >> 56);
}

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
    uint32_t next;       // the term before it with the same leader
};

// Terms with distinct monomials, each in the list of its leader. Cancelled terms stay.
class TallySum {
    Buffer<Tally> terms;
    Buffer<uint32_t> slots;
    int shift = 64;

    uint32_t* slot(uint64_t word, uint32_t constants) const {
        size_t at = (word ^ word >> 29 ^ uint64_t(constants) << 40) * 0x9e3779b97f4a7c15ULL >> shift;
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

  public:
    uint32_t last_with_leader[64];
    size_t limit = SIZE_MAX;

    size_t size() const { return terms.size(); }
    Tally& at(uint32_t i) const { return terms[i]; }

    void reset(size_t expected) {
        terms.truncate(0), make_room(expected);
        std::fill_n(last_with_leader, 64, NONE);
    }

    void add(uint64_t word, uint32_t constants, const Number& value) {
        uint32_t* found = slot(word, constants);
        if (*found != NONE) return terms[*found].coefficient.add(value);
        uint32_t& last = last_with_leader[leader_of(word)];
        terms.push({value, word, constants, last});
        last = *found = uint32_t(size() - 1);
        if (__builtin_expect(2 * size() > slots.size() || size() >= limit, 0)) make_room(size());
    }
};

}  // namespace fh
