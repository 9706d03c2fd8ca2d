// Unsigned integers of any size: little-endian 64-bit limbs, no leading zeros.
#pragma once
#include <algorithm>
#include <vector>

#include "runtime.hpp"

namespace fh {

using i128 = __int128;
using u128 = unsigned __int128;
using Natural = std::vector<uint64_t>;

inline void trim(Natural& a) {
    while (!a.empty() && !a.back()) a.pop_back();
}

inline Natural natural(u128 value) {
    if (value >> 64) return {uint64_t(value), uint64_t(value >> 64)};
    return value ? Natural{uint64_t(value)} : Natural{};
}

inline u128 low_bits(const Natural& a) {
    return (a.size() > 1 ? u128(a[1]) << 64 : 0) | (a.empty() ? 0 : a[0]);
}

inline bool is_one(const Natural& a) { return a.size() == 1 && a[0] == 1; }

inline size_t bit_length(const Natural& a) {
    return a.empty() ? 0 : 64 * a.size() - __builtin_clzll(a.back());
}

inline bool less(const Natural& a, const Natural& b) {
    if (a.size() != b.size()) return a.size() < b.size();
    return std::lexicographical_compare(a.rbegin(), a.rend(), b.rbegin(), b.rend());
}

inline void add_to(Natural& a, const Natural& b) {
    if (a.size() < b.size()) a.resize(b.size());
    u128 carry = 0;
    for (size_t i = 0; i < a.size(); i++, carry >>= 64) {
        carry += u128(a[i]) + (i < b.size() ? b[i] : 0);
        a[i] = uint64_t(carry);
    }
    if (carry) a.push_back(1);
}

// Needs a >= b.
inline void subtract_from(Natural& a, const Natural& b) {
    i128 borrow = 0;
    for (size_t i = 0; i < a.size(); i++, borrow >>= 64) {
        borrow += i128(a[i]) - (i < b.size() ? b[i] : 0);
        a[i] = uint64_t(borrow);
    }
    trim(a);
}

inline Natural multiply(const Natural& a, const Natural& b) {
    Natural out(a.size() + b.size());
    for (size_t i = 0; i < a.size(); i++) {
        heartbeat(b.size() / 8);
        u128 carry = 0;
        for (size_t j = 0; j < b.size(); j++, carry >>= 64) {
            carry += u128(a[i]) * b[j] + out[i + j];
            out[i + j] = uint64_t(carry);
        }
        out[i + b.size()] = uint64_t(carry);
    }
    trim(out);
    return out;
}

inline Natural multiply(const Natural& a, uint64_t b) {
    Natural out(a.size() + 1);
    u128 carry = 0;
    heartbeat(a.size() / 8);
    for (size_t i = 0; i < a.size(); i++, carry >>= 64) out[i] = uint64_t(carry += u128(a[i]) * b);
    out.back() = uint64_t(carry);
    trim(out);
    return out;
}

inline uint64_t remainder(const Natural& a, uint64_t b) {
    u128 rest = 0;
    for (size_t i = a.size(); i--;) rest = ((rest << 64) | a[i]) % b;
    return uint64_t(rest);
}

inline Natural quotient(Natural a, uint64_t b) {
    uint64_t rest = 0;
    for (size_t i = b == 1 ? 0 : a.size(); i--;) {
        const u128 wide = (u128(rest) << 64) | a[i];
        a[i] = uint64_t(wide / b), rest = uint64_t(wide) - a[i] * b;
    }
    trim(a);
    return a;
}

// One limb longer than a, so that long division has room.
inline Natural shifted_left(const Natural& a, int bits) {
    Natural out(a.size() + 1);
    for (size_t i = 0; i < a.size(); i++) {
        u128 wide = u128(a[i]) << bits;
        out[i] |= uint64_t(wide);
        out[i + 1] = uint64_t(wide >> 64);
    }
    return out;
}

inline uint64_t bits_from(const Natural& a, size_t position) {
    size_t i = position / 64;
    u128 wide = (i + 1 < a.size() ? u128(a[i + 1]) << 64 : 0) | (i < a.size() ? a[i] : 0);
    return uint64_t(wide >> (position % 64));
}

// Knuth's algorithm D. Returns the quotient and leaves the remainder in a.
inline Natural divide(Natural& a, const Natural& b) {
    if (less(a, b)) return {};
    const size_t n = b.size();
    const int shift = __builtin_clzll(b.back());
    Natural u = shifted_left(a, shift), v = shifted_left(b, shift), quotient(a.size() - n + 1);
    for (size_t j = quotient.size(); j--;) {
        heartbeat(n / 8);
        u128 guess = ((u128(u[j + n]) << 64) | u[j + n - 1]) / v[n - 1];
        uint64_t digit = guess >> 64 ? ~uint64_t(0) : uint64_t(guess);
        u128 product = 0;
        i128 borrow = 0;
        for (size_t i = 0; i <= n; i++, product >>= 64, borrow >>= 64) {
            product += u128(digit) * v[i];
            borrow += i128(u[i + j]) - uint64_t(product);
            u[i + j] = uint64_t(borrow);
        }
        for (; borrow < 0; digit--) {
            u128 carry = 0;
            for (size_t i = 0; i <= n; i++, carry >>= 64) {
                carry += u128(u[i + j]) + v[i];
                u[i + j] = uint64_t(carry);
            }
            borrow += i128(carry);
        }
        quotient[j] = digit;
    }
    a.resize(n);
    for (size_t i = 0; i < n; i++) a[i] = bits_from(u, 64 * i + shift);
    trim(a);
    trim(quotient);
    return quotient;
}

inline Natural quotient(Natural a, const Natural& b) {
    return b.size() == 1 ? quotient(std::move(a), b[0]) : divide(a, b);
}

inline uint64_t gcd(uint64_t a, uint64_t b) {
    if (a < b) std::swap(a, b);
    if (b <= 1) return b ? 1 : a;
    if (!(a %= b)) return b;
    const int twos = __builtin_ctzll(a | b);
    a >>= __builtin_ctzll(a);
    do {
        b >>= __builtin_ctzll(b);
        uint64_t smaller = std::min(a, b);
        b = std::max(a, b) - smaller;
        a = smaller;
    } while (b);
    return a << twos;
}

// Lehmer's algorithm: Euclid on the leading words, applied to the whole numbers in one pass.
inline Natural gcd(Natural a, Natural b) {
    if (less(a, b)) a.swap(b);
    while (b.size() > 1) {
        heartbeat(a.size());
        const size_t position = bit_length(a) - 61;
        int64_t x = bits_from(a, position), y = bits_from(b, position), p = 1, q = 0, r = 0, s = 1;
        while (y + r > 0 && y + s > 0) {
            int64_t step = (x + p) / (y + r);
            if (step != (x + q) / (y + s)) break;
            std::swap(p -= step * r, r);
            std::swap(q -= step * s, s);
            std::swap(x -= step * y, y);
        }
        if (!q) {
            divide(a, b);
            a.swap(b);
            continue;
        }
        b.resize(a.size());
        i128 first = 0, second = 0;
        for (size_t i = 0; i < a.size(); i++, first >>= 64, second >>= 64) {
            first += i128(p) * a[i] + i128(q) * b[i];
            second += i128(r) * a[i] + i128(s) * b[i];
            a[i] = uint64_t(first);
            b[i] = uint64_t(second);
        }
        trim(a);
        trim(b);
    }
    if (b.empty()) return a;
    return {gcd(b[0], remainder(a, b[0]))};
}

}  // namespace fh
