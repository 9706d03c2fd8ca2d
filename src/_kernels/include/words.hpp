// Compact terms: a monomial of n jets is one word of n sorted fields, with a 64-bit coefficient.
#pragma once
#include <type_traits>

#include "atoms.hpp"

namespace fh {

constexpr uint32_t HIGHEST_DEGREE = 10;

struct WordTerm {
    uint64_t word;
    int64_t value;
};

struct WordRange {
    const WordTerm *first, *last;
};

// Four words. The compiler makes of them what the processor has: one vector register, two, or four plain ones.
using Lanes = uint64_t __attribute__((vector_size(32), may_alias));

// Compiles a function for AVX2 too, and lets the loader choose. All is integer arithmetic, so the results are the same.
// -DFASTHOMOTOPY_PORTABLE leaves only the plain version.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !defined(FASTHOMOTOPY_PORTABLE)
#define FH_VECTORISED __attribute__((target_clones("avx2", "default")))
#else
#define FH_VECTORISED
#endif

#define FH_INLINE __attribute__((always_inline))

constexpr uint32_t field_bits(uint32_t degree) { return std::min(64 / degree, 20u); }

// The words of a block of this degree. With it fixed, every shift is a constant and every loop unrolls.
template <uint32_t DEGREE>
struct Fields {
    static constexpr uint32_t BITS = field_bits(DEGREE), LARGEST = (1u << BITS) - 1;

    static constexpr uint64_t lowest(uint32_t count) { return (uint64_t(1) << (count * BITS)) - 1; }
    static uint32_t at(uint64_t word, uint32_t i) { return uint32_t(word >> (i * BITS)) & LARGEST; }
    static uint64_t without(uint64_t word, uint32_t i) { return (word & lowest(i)) | ((word >> BITS) & ~lowest(i)); }
    static uint64_t in_each_field(uint32_t jet) { return jet * (lowest(DEGREE - 1) / LARGEST << BITS | 1); }

    // Inserts into each lane's COUNT jets the one that `copies` has in each field. A subtraction compares it with all.
    template <uint32_t COUNT>
    FH_INLINE static void insert(Lanes& words, const Lanes& copies) {
        constexpr uint64_t TOPS = lowest(COUNT) / LARGEST << (BITS - 1);
        const Lanes differing = words ^ copies;
        const Lanes smaller = ((differing & copies) | ~(differing | ((words | TOPS) - (copies & ~TOPS)))) & TOPS;
        const Lanes below = smaller + smaller - (smaller >> (BITS - 1));
        words = (words & below) | (copies & (below ^ (below << BITS | LARGEST))) | (words & ~below) << BITS;
    }

    // Writes the factors, and returns how many. A repeated jet overwrites its own factor.
    template <uint32_t COUNT>
    static uint32_t unpack(uint64_t word, Factor* out) {
        uint32_t size = 0, previous = NONE;
        int32_t exponent = 0;
#pragma GCC unroll 10
        for (uint32_t j = 0; j != COUNT; j++) {
            const uint32_t jet = at(word, j);
            size += jet != previous;
            exponent = (exponent & -int32_t(jet == previous)) + 1;
            out[size - 1] = {previous = jet, exponent};
        }
        return size;
    }
};

constexpr size_t BATCH = 64;

// The words of a batch of terms, and jets to put into them, each copied into every field.
struct Batch {
    alignas(sizeof(Lanes)) uint64_t words[BATCH];
    alignas(sizeof(Lanes)) uint64_t jets[HIGHEST_DEGREE - 1][BATCH];
};

// Turns jets[j][i] into words[i] with that jet in the place of its j-th.
template <uint32_t DEGREE>
FH_VECTORISED void exchange_each_jet(Batch& batch, size_t count) noexcept {
    using F = Fields<DEGREE>;
    for (size_t i = 0; i < count; i += 4) {
        const Lanes words = reinterpret_cast<Lanes&>(batch.words[i]);
#pragma GCC unroll 10
        for (uint32_t j = 0; j < DEGREE - 1; j++) {
            Lanes others = (words & F::lowest(j)) | ((words >> F::BITS) & ~F::lowest(j));
            F::template insert<DEGREE - 2>(others, reinterpret_cast<Lanes&>(batch.jets[j][i]));
            reinterpret_cast<Lanes&>(batch.jets[j][i]) = others;
        }
    }
}

template <uint32_t DEGREE>
FH_VECTORISED void multiply_by_jet(Batch& batch, size_t count, uint32_t jet) noexcept {
    const Lanes copies = Lanes{} + Fields<DEGREE>::in_each_field(jet);
    for (size_t i = 0; i < count; i += 4)
        Fields<DEGREE>::template insert<DEGREE - 1>(reinterpret_cast<Lanes&>(batch.words[i]), copies);
}

// Calls job(degree) with the degree as a constant.
template <uint32_t DEGREE = 1, class Job>
auto for_degree(uint32_t degree, Job&& job) {
    if constexpr (DEGREE < HIGHEST_DEGREE)
        if (degree != DEGREE) return for_degree<DEGREE + 1>(degree, job);
    return job(std::integral_constant<uint32_t, DEGREE>());
}

// Divides many words by a few denominators, remembering the gcds of their residues.
class Quotients {
    struct Known {
        // An exact division by the gcd is a shift, and a product with the inverse of its odd part modulo 2^64.
        uint64_t residue = 0, denominator = 0, inverse = 0, reduced = 0;
        int twos = 0;
    };
    static constexpr size_t SIZE = 1024;
    std::vector<Known> known;

    __attribute__((noinline)) static Known learn(uint64_t residue, uint64_t bottom) {
        const uint64_t common = gcd(residue, bottom), twos = __builtin_ctzll(common), odd = common >> twos;
        uint64_t inverse = odd;
        for (int step = 0; step < 5; step++) inverse *= 2 - odd * inverse;
        return {residue, bottom, inverse, bottom / common, int(twos)};
    }

  public:
    // A function from words to their quotients. It points into this table.
    auto over(uint64_t bottom) {
        known.resize(SIZE);
        return [table = known.data(), bottom, start = bottom * 0x9e3779b1](int64_t top) FH_INLINE {
            const uint64_t sign = uint64_t(top >> 63), residue = ((uint64_t(top) ^ sign) - sign) % bottom;
            Known& entry = table[(residue + start) % SIZE];
            if (__builtin_expect(entry.residue != residue || entry.denominator != bottom, 0))
                entry = learn(residue, bottom);
            return Number::from_words(int64_t(uint64_t(top >> entry.twos) * entry.inverse), entry.reduced);
        };
    }
};

// A sum of the words of one block. Terms are made a batch at a time and then entered, so that a collision in the
// table does not hold up the arithmetic.
class WordSum {
    // While it stays in the cache, an emptier table costs less to clear than its collisions would.
    static constexpr size_t ROOMY_ADDITIONS = 4096;

    Buffer<uint32_t> slots;    // where in `entries` a term is, in bytes
    Buffer<WordTerm> entries;  // from 1: a slot of 0 is empty
    Quotients quotients;
    uint32_t used = 1;
    int shift = 0;

    // Adding needs no test for room and, but for collisions, no branch.
    __attribute__((noinline)) void enter(const uint64_t* words, const int64_t* values, size_t count) {
        uint32_t *const table = slots.data(), next = used * sizeof(WordTerm);
        char* const all = reinterpret_cast<char*>(entries.data());
        const auto entry = [all](uint32_t offset) { return reinterpret_cast<WordTerm*>(all + offset); };
        const int down = shift;
        for (size_t i = 0; i < count; i++) {
            const uint64_t word = words[i];
            *entry(next) = {word, 0};
            uint64_t at = (word ^ word >> 29) * 0x9e3779b97f4a7c15ULL >> down;
            uint32_t found, is_new;
            for (;; at = (at + 1) & (UINT64_MAX >> down)) {
                is_new = -uint32_t(!table[at]), found = table[at] | (next & is_new);
                if (__builtin_expect(entry(found)->word == word, 1)) break;
            }
            table[at] = found;
            next += sizeof(WordTerm) & is_new;
            int64_t sum;
            if (__builtin_expect(__builtin_add_overflow(entry(found)->value, values[i], &sum), 0)) overflowed = true;
            entry(found)->value = sum;
        }
        used = next / sizeof(WordTerm);
    }

    // Calls job(batch, values, count) on the terms of the range times a factor, a batch at a time.
    template <class Job>
    void in_batches(WordRange range, int64_t factor, Job job) {
        Batch batch;
        int64_t values[BATCH];
        while (range.first != range.last) {
            const size_t count = std::min(size_t(range.last - range.first), BATCH);
            heartbeat(count);
            for (size_t i = 0; i < count; i++, range.first++) {
                batch.words[i] = range.first->word;
                if (__builtin_expect(__builtin_mul_overflow(range.first->value, factor, values + i), 0))
                    overflowed = true;
            }
            for (size_t i = count; i % 4; i++) batch.words[i] = 0;
            job(batch, values, count);
        }
    }

  public:
    uint32_t degree = 1;
    bool overflowed = false;

    uint32_t bits() const { return field_bits(degree); }
    uint32_t largest() const { return (1u << bits()) - 1; }

    // Empties the sum, and makes room for this many additions: at most 2^27.
    void reset(size_t most) {
        int size = 4;
        while ((size_t(1) << size) < (most < ROOMY_ADDITIONS ? 8 : 2) * most) size++;
        std::memset(slots.room(size_t(1) << size), 0, sizeof(uint32_t) << size);
        entries.room(most + 2);
        used = 1, shift = 64 - size, overflowed = false;
    }

    // Adds the partial derivative of a term that holds the jet.
    void add_partial(WordTerm term, uint32_t jet) {
        for_degree(degree, [&](auto known) {
            constexpr uint32_t N = decltype(known)::value;
            uint32_t first = 0, count = 0;
            for (uint32_t j = 0; j < N; j++)
                first += Fields<N>::at(term.word, j) < jet, count += Fields<N>::at(term.word, j) == jet;
            term.word = Fields<N>::without(term.word, first);
            overflowed |= __builtin_mul_overflow(term.value, int64_t(count), &term.value);
        });
        enter(&term.word, &term.value, 1);
    }

    // Of terms that lack one jet. raised[jet] is the jet's derivative, or NONE if it is yet to be looked up.
    void subtract_derivative(WordRange range, uint32_t* raised, Atoms* atoms, uint32_t axis) {
        for_degree(degree, [&](auto known) {
            constexpr uint32_t N = decltype(known)::value;
            using F = Fields<N>;
            constexpr uint32_t COUNT = N - 1;
            if constexpr (COUNT > 0)
                in_batches(range, -1, [=](Batch& batch, const int64_t* values, size_t count) {
                    for (size_t i = 0; i < count; i++) {
#pragma GCC unroll 10
                        for (uint32_t j = 0; j < COUNT; j++) {
                            const uint32_t jet = F::at(batch.words[i], j);
                            if (__builtin_expect(raised[jet] > F::LARGEST, 0))
                                overflowed |= (raised[jet] = atoms->raised(jet, axis)) > F::LARGEST;
                            batch.jets[j][i] = F::in_each_field(raised[jet]);
                        }
                    }
                    for (size_t i = count; i % 4; i++)
                        for (uint32_t j = 0; j < COUNT; j++) batch.jets[j][i] = 0;
                    exchange_each_jet<N>(batch, count);
                    for (uint32_t j = 0; j < COUNT; j++) enter(batch.jets[j], values, count);
                });
        });
    }

    // Adds weight * jet times terms that lack one jet.
    void add_product(WordRange range, uint32_t jet, int64_t weight) {
        for_degree(degree, [&](auto known) {
            constexpr uint32_t N = decltype(known)::value;
            in_batches(range, weight, [=](Batch& batch, const int64_t* values, size_t count) {
                multiply_by_jet<N>(batch, count, jet);
                enter(batch.words, values, count);
            });
        });
    }

    // Appends the terms that have not cancelled.
    void drain(Buffer<WordTerm>& out) const {
        WordTerm *const target = out.room(used), *const all = entries.data();
        size_t kept = 0;
        for (uint32_t i = 1, end = used; i < end; i++) target[kept] = all[i], kept += all[i].value != 0;
        out.commit(kept);
    }

    // Appends the terms over a denominator and times constants. Unless they are `whole`, they lack one jet.
    void write(WordRange range, bool whole, uint64_t denominator, Monomial constants, Terms& out) {
        if (range.first == range.last) return;
        const auto quotient = quotients.over(denominator);
        Scratch scratch;
        auto each = [&](auto unpack) {
            for (const WordTerm* terms = range.first; terms != range.last;) {
                const size_t count = std::min(size_t(range.last - terms), 16 * BATCH);
                heartbeat(count);
                out.push_each(count, degree + constants.size, [&](size_t i, Factor* factors, uint32_t& size) FH_INLINE {
                    size = unpack(terms[i].word, factors);
                    if (__builtin_expect(constants.size, 0)) {
                        const Monomial m = scratch.product({factors, size}, constants);
                        std::copy_n(m.factors, size = m.size, factors);
                    }
                    return quotient(terms[i].value);
                });
                terms += count;
            }
        };
        for_degree(degree, [&](auto known) {
            constexpr uint32_t N = decltype(known)::value;
            if (whole)
                each([=](uint64_t word, Factor* factors) { return Fields<N>::template unpack<N>(word, factors); });
            else
                each([=](uint64_t word, Factor* factors) { return Fields<N>::template unpack<N - 1>(word, factors); });
        });
    }
};

}  // namespace fh
