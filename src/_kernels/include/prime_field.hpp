// Arithmetic modulo a random prime p = 24 l + 1 of 60 bits, where l = 1 mod 24.
// A residue is a 24th root of unity times an element of odd order l, in which rational powers are unique.
#pragma once
#include <cstdint>

#include "number.hpp"

namespace fh {

struct PrimeField {
    uint64_t prime = 0, reciprocal = 0, order = 0, unity[24] = {};

    static uint64_t multiply(uint64_t a, uint64_t b, uint64_t modulus) { return uint64_t(u128(a) * b % modulus); }
    uint64_t times(uint64_t a, uint64_t b) const { return reduced(u128(a) * b); }

    // Barrett's reduction of a value below 2**123, whose quotient it misses by at most 2.
    uint64_t reduced(u128 value) const {
        const uint64_t quotient = uint64_t(u128(uint64_t(value >> 59)) * reciprocal >> 64);
        uint64_t rest = uint64_t(value) - quotient * prime;
        rest -= rest >= prime ? prime : 0;
        return rest >= prime ? rest - prime : rest;
    }

    void set_prime(uint64_t value) { prime = value, reciprocal = uint64_t((u128(1) << 123) / value); }

    uint64_t power(uint64_t base, uint64_t exponent) const {
        uint64_t out = 1;
        for (; exponent; exponent >>= 1, base = times(base, base))
            if (exponent & 1) out = times(out, base);
        return out;
    }

    // 0 if there is none.
    static uint64_t inverse(uint64_t value, uint64_t modulus) {
        int64_t a = 0, b = 1;
        uint64_t rest = modulus;
        while (value) {
            const uint64_t whole = rest / value;
            rest -= whole * value, a -= int64_t(whole) * b;
            std::swap(rest, value), std::swap(a, b);
        }
        return rest != 1 ? 0 : a < 0 ? a + modulus : a;
    }

    // 0 too if the denominator has no inverse.
    static uint64_t residue(const Number& value, uint64_t modulus) {
        if (value.is_word()) return uint64_t((i128(value.word()) % modulus + modulus) % modulus);
        const Ratio ratio = value.ratio();
        auto reduced = [&](const Natural& limbs) {
            uint64_t out = 0;
            for (size_t i = limbs.size(); i--;) out = uint64_t((u128(out) << 64 | limbs[i]) % modulus);
            return out;
        };
        const uint64_t out = multiply(reduced(ratio.numerator), inverse(reduced(ratio.denominator), modulus), modulus);
        return ratio.negative && out ? modulus - out : out;
    }

    uint64_t dot(const uint64_t* slots, const size_t* left, const size_t* right, size_t count) const {
        u128 total = 0;
        for (size_t i = 0; i < count; i++) {
            total += u128(slots[left[i]]) * slots[right[i]];
            if (i % 128 == 127) total %= prime;
        }
        return count <= 8 ? reduced(total) : uint64_t(total % prime);
    }

    // The power of unity[1] in a residue other than 0.
    uint64_t turn(uint64_t value) const {
        const uint64_t wanted = power(value, order);
        uint64_t found = 0;
        while (unity[found] != wanted) found++;
        return found;
    }

    // Miller and Rabin's test, with Sinclair's bases, which is exact below 2**64.
    bool is_prime() const {
        for (uint64_t small : {5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47})
            if (prime % small == 0 || order % small == 0) return false;
        for (uint64_t base : {2, 325, 9375, 28178, 450775, 9780504, 1795265022}) {
            const uint64_t x = power(base, 3 * order), square = times(x, x);
            if (x != 1 && x != prime - 1 && square != prime - 1 && times(square, square) != prime - 1) return false;
        }
        return true;
    }

    void choose(uint64_t seed) {
        order = (mix(seed) >> 6 | 1ULL << 59) / 576 * 24 + 25;
        for (set_prime(24 * order + 1); !is_prime(); set_prime(prime + 576)) order += 24;
        for (uint64_t base = 2;; base++) {
            unity[0] = 1, unity[1] = power(base, order);
            for (int k = 2; k < 24; k++) unity[k] = times(unity[k - 1], unity[1]);
            if (unity[12] != 1 && unity[8] != 1) return;
        }
    }
};

}  // namespace fh
