// Compact terms: a monomial of n jets is one word of n sorted fields, with a 64-bit coefficient.
#pragma once
#include "terms.hpp"

namespace fh {

struct WordTerm {
    uint64_t word;
    int64_t value;
};

struct Fields {
    uint32_t bits = 0;

    uint32_t largest() const { return (1u << bits) - 1; }
    uint32_t at(uint64_t word, uint32_t i) const { return uint32_t(word >> (i * bits)) & largest(); }

    uint64_t without(uint64_t word, uint32_t i) const {
        const uint64_t below = (uint64_t(1) << (i * bits)) - 1;
        return (word & below) | ((word >> bits) & ~below);
    }

    uint64_t with(uint64_t word, uint32_t count, uint32_t atom) const {
        uint32_t shift = 0;
#pragma GCC unroll 4
        for (uint32_t i = 0; i < count; i++) shift += at(word, i) < atom ? bits : 0;
        const uint64_t below = (uint64_t(1) << shift) - 1;
        return (word & below) | (uint64_t(atom) << shift) | ((word & ~below) << bits);
    }

    // Writes the factors, and returns how many. A repeated jet overwrites its own factor.
    uint32_t unpack(uint64_t word, uint32_t count, Factor* out) const {
        uint32_t size = 0, previous = NONE;
        int32_t exponent = 0;
        for (uint32_t j = 0; j < count; j++, word >>= bits) {
            const uint32_t jet = uint32_t(word) & largest();
            size += jet != previous;
            exponent = (exponent & -int32_t(jet == previous)) + 1;
            out[size - 1] = {previous = jet, exponent};
        }
        return size;
    }
};

// A hash table sized in advance, so that adding needs no test for room and, but for collisions, no branch.
// It only points into a WordStore: a local copy lives in registers.
class WordSum {
    uint32_t* slots = nullptr;
    WordTerm* entries = nullptr;  // from 1: a slot of 0 is empty
    uint32_t next = 1, mask = 0;
    int shift = 0;
    friend class WordStore;

  public:
    bool overflowed = false;

    int64_t product(int64_t a, int64_t b) {
        int64_t out;
        overflowed |= __builtin_mul_overflow(a, b, &out);
        return out;
    }

    __attribute__((always_inline)) void add(uint64_t word, int64_t value) {
        entries[next] = {word, 0};
        uint32_t at = uint32_t((word ^ (word >> 29)) * 0x9e3779b97f4a7c15ULL >> shift), i;
        for (;; at = (at + 1) & mask) {
            i = slots[at] | (next & -uint32_t(!slots[at]));
            if (__builtin_expect(entries[i].word == word, 1)) break;
        }
        slots[at] = i;
        next += i == next;
        overflowed |= __builtin_add_overflow(entries[i].value, value, &entries[i].value);
    }

    // The derivative of a term of `count` jets, where raised[jet] is the jet's derivative.
    __attribute__((always_inline)) void add_derivative(WordTerm term, Fields fields, uint32_t count,
                                                       const uint32_t* raised) {
        switch (count) {
            case 2: return add_product_rule(term, fields, 2, raised);
            case 3: return add_product_rule(term, fields, 3, raised);
            case 4: return add_product_rule(term, fields, 4, raised);
            default: return add_product_rule(term, fields, count, raised);
        }
    }

    // Inlined with a constant count, its loops unroll.
    __attribute__((always_inline)) void add_product_rule(WordTerm term, Fields fields, uint32_t count,
                                                         const uint32_t* raised) {
#pragma GCC unroll 4
        for (uint32_t j = 0; j < count; j++)
            add(fields.with(fields.without(term.word, j), count - 1, raised[fields.at(term.word, j)]), term.value);
    }

    // Appends the terms that have not cancelled.
    void drain(Buffer<WordTerm>& out) const {
        WordTerm* target = out.room(next);
        size_t kept = 0;
        for (uint32_t i = 1; i < next; i++) target[kept] = entries[i], kept += entries[i].value != 0;
        out.commit(kept);
    }
};

class WordStore {
    Buffer<uint32_t> slots;
    Buffer<WordTerm> entries;

  public:
    // An empty table for at most this many additions. It replaces the one before.
    WordSum table(size_t most) {
        int bits = 4;
        while ((size_t(1) << bits) < 2 * most) bits++;
        WordSum sum;
        sum.slots = slots.room(size_t(1) << bits), sum.entries = entries.room(most + 2);
        sum.mask = (1u << bits) - 1, sum.shift = 64 - bits;
        std::memset(sum.slots, 0, sizeof(uint32_t) << bits);
        return sum;
    }
};

// Divides many words by a few denominators, remembering the gcds of their residues.
class Quotients {
    struct Known {
        uint64_t residue = 0, denominator = 0, common = 0, reduced = 0;
    };
    std::vector<Known> known;

  public:
    Number of(int64_t top, int64_t bottom) {
        if (known.empty()) known.resize(1024);
        const uint64_t residue = (top < 0 ? -uint64_t(top) : uint64_t(top)) % uint64_t(bottom);
        Known& entry = known[(residue + uint64_t(bottom) * 0x9e3779b1) % 1024];
        if (entry.residue != residue || entry.denominator != uint64_t(bottom)) {
            const uint64_t common = gcd(residue, uint64_t(bottom));
            entry = {residue, uint64_t(bottom), common, bottom / common};
        }
        return Number::from_coprime(top / int64_t(entry.common), entry.reduced);
    }
};

}  // namespace fh
