// Packed terms: sparse monomials in one pool, and the hash table that merges them.
#pragma once
#include "buffer.hpp"
#include "number.hpp"

namespace fh {

constexpr uint32_t NONE = ~uint32_t(0);

struct Factor {
    uint32_t atom;
    int32_t exponent;
};

// A view of factors, sorted by atom, with no zero exponent.
struct Monomial {
    Factor* factors;
    uint32_t size;

    bool equals(Monomial other) const {
        if (size != other.size) return false;
        for (uint32_t i = 0; i < size; i++)
            if (std::memcmp(factors + i, other.factors + i, sizeof(Factor))) return false;
        return true;
    }
    int32_t exponent_of(uint32_t atom) const {
        for (uint32_t i = 0; i < size; i++)
            if (factors[i].atom == atom) return factors[i].exponent;
        return 0;
    }
};

inline int32_t checked_exponent(int64_t exponent) {
    if (__builtin_expect(exponent > (1 << 30) || exponent < -(1 << 30), 0)) exceed("packed exponent");
    return int32_t(exponent);
}

// Builds one monomial at a time; each result lasts until the next call.
class Scratch {
    Buffer<Factor> buffer, spare;

    static Monomial merge(Monomial a, Monomial b, Buffer<Factor>& target) {
        Factor *out = target.room(a.size + b.size), *next = out;
        uint32_t i = 0, j = 0;
        while (i < a.size && j < b.size) {
            Factor left = a.factors[i], right = b.factors[j];
            if (left.atom < right.atom) {
                *next++ = left, i++;
            } else if (right.atom < left.atom) {
                *next++ = right, j++;
            } else {
                left.exponent = checked_exponent(int64_t(left.exponent) + right.exponent);
                if (left.exponent) *next++ = left;
                i++, j++;
            }
        }
        while (i < a.size) *next++ = a.factors[i++];
        while (j < b.size) *next++ = b.factors[j++];
        return {out, uint32_t(next - out)};
    }

  public:
    Monomial product(Monomial a, Monomial b) { return merge(a, b, buffer); }

    // m * gained / lost
    Monomial replace(Monomial m, uint32_t lost, Monomial gained) {
        Factor factor{lost, -1};
        return product(merge(m, {&factor, 1}, spare), gained);
    }

    Monomial times(Monomial m, uint32_t atom, int32_t exponent) {
        Factor factor{atom, exponent};
        return product(m, {&factor, 1});
    }

    Monomial exchange(Monomial m, uint32_t lost, uint32_t gained) {
        Factor pair[2] = {{lost, -1}, {gained, 1}};
        if (gained < lost) std::swap(pair[0], pair[1]);
        return product(m, {pair, 2});
    }

    void start() { buffer.truncate(0); }
    void multiply(uint32_t atom, int64_t exponent) { buffer.push({atom, checked_exponent(exponent)}); }

    // The product of what was multiplied in since start(), in any order.
    Monomial finish() {
        Factor* all = buffer.data();
        const size_t count = buffer.size();
        if (count > 24) std::sort(all, all + count, [](Factor a, Factor b) { return a.atom < b.atom; });
        for (size_t i = 1; i < count; i++)
            for (size_t j = i; j && all[j].atom < all[j - 1].atom; j--) std::swap(all[j], all[j - 1]);
        uint32_t kept = 0;
        for (size_t i = 0; i < count;) {
            const uint32_t atom = all[i].atom;
            int64_t exponent = 0;
            while (i < count && all[i].atom == atom) exponent += all[i++].exponent;
            if (exponent) all[kept++] = {atom, checked_exponent(exponent)};
        }
        return {all, kept};
    }
};

class Terms {
  protected:
    struct Entry {
        Number coefficient;
        uint64_t start : 40, size : 24;
    };
    Buffer<Entry> entries;
    Buffer<Factor> pool;

  public:
    size_t size() const { return entries.size(); }
    size_t factor_count() const { return pool.size(); }
    Number& coefficient(size_t i) const { return entries[i].coefficient; }
    Monomial monomial(size_t i) const { return {pool.data() + entries[i].start, uint32_t(entries[i].size)}; }
    void clear() { entries.truncate(0), pool.truncate(0); }
    void swap(Terms& other) { entries.swap(other.entries), pool.swap(other.pool); }
    void reserve(size_t terms, size_t factors) { entries.room(terms), pool.room(factors); }

    void push(Monomial m, Number coefficient) {
        Factor* out = open(m.size);
        for (uint32_t i = 0; i < m.size; i++) out[i] = m.factors[i];
        close(m.size, std::move(coefficient));
    }

    // A push in two steps, for building the factors in place.
    Factor* open(uint32_t most_factors) { return pool.room(most_factors); }
    void close(uint32_t factors, Number coefficient) {
        new (entries.room(1)) Entry{std::move(coefficient), pool.size(), factors};
        entries.commit(1), pool.commit(factors);
    }

    // Pushes `count` terms. make(i, factors, size) writes the factors and their number, and returns the coefficient.
    template <class Make>
    __attribute__((always_inline)) void push_each(size_t count, uint32_t most_factors, Make make) {
        Entry* const out = entries.room(count);
        pool.room(count * most_factors);
        Factor* const factors = pool.data();
        size_t start = pool.size();
        for (size_t i = 0; i < count; i++) {
            uint32_t size;
            Number coefficient = make(i, factors + start, size);
            new (out + i) Entry{std::move(coefficient), start, size};
            start += size;
        }
        entries.commit(count), pool.commit(start - pool.size());
    }

    // For a pass over positions that lie far apart: fetches the entries, then the factors, of those after the i-th.
    __attribute__((always_inline)) void prefetch(const uint32_t* positions, size_t i, size_t count) const {
        if (i + 24 < count) {
            const Entry* entry = &entries[positions[i + 24]];
            __builtin_prefetch(entry), __builtin_prefetch(entry + 1);
        }
        if (i + 12 < count) {
            const Monomial m = monomial(positions[i + 12]);
            __builtin_prefetch(m.factors), __builtin_prefetch(m.factors + m.size);
        }
    }

    // Copies the terms of `other` whose coefficients are not zero.
    void extend(const Terms& other) {
        for (size_t i = 0; i < other.size(); i++) {
            if (!(i & 1023)) heartbeat(std::min(other.size(), size_t(1024)));
            if (!other.coefficient(i).is_zero()) push(other.monomial(i), other.coefficient(i));
        }
    }

    void select(const Terms& other, const uint32_t* positions, size_t count) {
        for (size_t i = 0; i < count; i++) {
            if (!(i & 1023)) heartbeat(1024);
            other.prefetch(positions, i, count);
            push(other.monomial(positions[i]), other.coefficient(positions[i]));
        }
    }

    // Copies all the terms of `other`, in bulk.
    void append(const Terms& other) {
        if (!other.size()) return;
        Entry* out = entries.room(other.size());
        std::memcpy(pool.room(other.pool.size()), other.pool.data(), other.pool.size() * sizeof(Factor));
        for (size_t i = 0; i < other.size(); i++)
            new (out + i) Entry{other.coefficient(i), other.entries[i].start + pool.size(), other.entries[i].size};
        entries.commit(other.size()), pool.commit(other.pool.size());
        heartbeat(other.size());
    }

    void drop_zeros() {
        size_t kept = 0;
        while (kept < size() && !coefficient(kept).is_zero()) kept++;
        if (kept == size()) return;
        size_t factors = entries[kept].start;
        for (size_t i = kept; i < size(); i++) {
            if (coefficient(i).is_zero()) continue;
            Monomial m = monomial(i);
            std::memmove(pool.data() + factors, m.factors, m.size * sizeof(Factor));
            entries[kept] = {std::move(coefficient(i)), factors, m.size};
            kept++, factors += m.size;
        }
        entries.truncate(kept), pool.truncate(factors);
    }
};

// Open addressing over the terms of a Terms. Hashes only place a monomial; equality is exact.
class Index {
    Buffer<uint64_t> slots;  // the hash's top half, then the term's position + 1
    int shift = 64;

    static uint64_t tag(uint64_t hash) { return (hash ^ (hash >> 32)) * 0x9e3779b97f4a7c15ULL >> 32 << 32; }

  public:
    size_t capacity() const { return slots.size() / 2; }

    void reset(size_t expected) {
        if (expected >> 31) exceed("terms");
        int bits = 4;
        while ((size_t(1) << bits) < 2 * expected) bits++;
        slots.truncate(0);
        std::memset(slots.room(size_t(1) << bits), 0, sizeof(uint64_t) << bits);
        slots.commit(size_t(1) << bits);
        shift = 64 - bits;
    }

    __attribute__((noinline)) void grow() {
        Index larger;
        larger.reset(std::max(2 * capacity(), size_t(32)));
        const size_t mask = larger.slots.size() - 1;
        for (size_t i = 0; i < slots.size(); i++) {
            if (!slots[i]) continue;
            size_t at = slots[i] >> larger.shift;
            while (larger.slots[at]) at = (at + 1) & mask;
            larger.slots[at] = slots[i];
        }
        slots.swap(larger.slots), shift = larger.shift;
    }

    void prefetch(uint64_t hash) const { __builtin_prefetch(&slots[tag(hash) >> shift]); }

    // The position of m, or NONE, in which case it is entered as `position` unless that is NONE.
    uint32_t locate(const Terms& terms, Monomial m, uint64_t hash, uint32_t position) {
        const uint64_t wanted = tag(hash);
        for (size_t at = wanted >> shift;; at = (at + 1) & (slots.size() - 1)) {
            const uint64_t slot = slots[at];
            if (!slot) {
                if (position != NONE) slots[at] = wanted | (position + 1);
                return NONE;
            }
            if (!((slot ^ wanted) >> 32) && terms.monomial(uint32_t(slot) - 1).equals(m)) return uint32_t(slot) - 1;
        }
    }
};

// Terms with distinct monomials. Cancelled terms stay, with coefficient zero.
class Sum : public Terms {
    Index index;

  public:
    size_t limit = SIZE_MAX;

    void reset(size_t expected) { clear(), index.reset(expected); }
    uint32_t find(Monomial m, uint64_t hash) { return size() ? index.locate(*this, m, hash, NONE) : NONE; }

    uint32_t intern(Monomial m, uint64_t hash) {
        if (__builtin_expect(size() >= index.capacity(), 0)) index.grow();
        const uint32_t found = index.locate(*this, m, hash, uint32_t(size()));
        if (found != NONE) return found;
        if (__builtin_expect(size() >= limit, 0)) exceed("terms");
        push(m, Number());
        return uint32_t(size() - 1);
    }

    void add(Monomial m, uint64_t hash, const Number& value) { coefficient(intern(m, hash)).add(value); }
};

}  // namespace fh
