// Exact rationals in 16 bytes. Each value has one form, the first of these that holds it:
// a 126-bit integer, a fraction of two 62-bit words, or a shared fraction of any size.
#pragma once
#include <atomic>
#include <cmath>
#include <string>

#include "natural.hpp"

namespace fh {

struct Ratio {
    bool negative = false;
    Natural numerator, denominator{1};
};

class Number {
    struct Shared : Ratio {
        explicit Shared(Ratio&& value) : Ratio(std::move(value)) {}
        std::atomic<size_t> owners{1};
    };
    static constexpr int64_t FRACTION = int64_t(1) << 62, SHARED = INT64_MIN;

    uint64_t low = 0;
    int64_t high = 0;

    static bool fits_integer(i128 v) { return uint64_t(v >> 64) + (1ULL << 61) < (1ULL << 62); }
    static u128 magnitude(i128 v) { return v < 0 ? -u128(v) : u128(v); }
    static bool fits_fraction(u128 top, u128 bottom) { return !((top | bottom) >> 62); }
    i128 wide() const { return i128((u128(uint64_t(high)) << 64) | low); }
    Shared* shared() const { return reinterpret_cast<Shared*>(low); }
    void store(i128 v) { low = uint64_t(v), high = int64_t(v >> 64); }
    bool is_wide() const { return uint64_t(high) + (1ULL << 61) < (1ULL << 62); }
    bool is_narrow() const { return high >= FRACTION || (is_word() && word() != INT64_MIN); }
    int64_t bottom() const { return high >= FRACTION ? high - FRACTION : 1; }

    void share(Ratio&& value) {
        low = reinterpret_cast<uint64_t>(new Shared(std::move(value)));
        high = SHARED;
    }

    __attribute__((noinline)) void share(i128 top, u128 bottom) {
        share(Ratio{top < 0, natural(magnitude(top)), natural(bottom)});
    }

    const Ratio& view(Ratio& spare) const { return high == SHARED ? *shared() : spare = ratio(); }

    __attribute__((noinline)) Number general_sum(const Number& other) const {
        if (is_zero()) return other;
        if (is_narrow() && other.is_narrow()) {
            const int64_t common = gcd(bottom(), other.bottom());
            const int64_t left = bottom() / common, right = other.bottom() / common;
            i128 top = i128(word()) * right + i128(other.word()) * left;
            if (!top) return Number();
            const int64_t rest = common == 1 ? 1 : gcd(uint64_t(magnitude(top) % common), common);
            return from_coprime(rest == 1 ? top : top / rest, u128(left) * (other.bottom() / rest));
        }
        Ratio first, second;
        const Ratio &a = view(first), &b = other.view(second);
        Natural common = gcd(a.denominator, b.denominator), left = quotient(a.denominator, common);
        Natural top = multiply(a.numerator, quotient(b.denominator, common));
        Natural addend = multiply(b.numerator, left);
        bool negative = a.negative;
        if (less(top, addend)) top.swap(addend), negative = b.negative;
        a.negative == b.negative ? add_to(top, addend) : subtract_from(top, addend);
        if (top.empty()) return Number();
        if (!is_one(common)) common = gcd(top, common);
        return Number(Ratio{negative, quotient(std::move(top), common),
                            multiply(left, quotient(b.denominator, common))});
    }

    // Scaling a long polynomial by one large number comes here for each term, so it makes no temporaries.
    static Number times_word(const Ratio& value, int64_t factor) {
        const uint64_t size = std::abs(factor), common = gcd(size, remainder(value.denominator, size));
        return Number(Ratio{value.negative != (factor < 0), multiply(value.numerator, size / common),
                            quotient(value.denominator, common)});
    }

    __attribute__((noinline)) Number general_product(const Number& other) const {
        if (is_zero() || other.is_zero()) return Number();
        i128 product;
        if (is_wide() && other.is_wide() && !__builtin_mul_overflow(wide(), other.wide(), &product))
            return from_coprime(product, 1);
        if (is_narrow() && other.is_narrow()) {
            const int64_t g = gcd(std::abs(word()), other.bottom());
            const int64_t h = gcd(std::abs(other.word()), bottom());
            return from_coprime(i128(word() / g) * (other.word() / h),
                                u128(bottom() / h) * (other.bottom() / g));
        }
        if (high == SHARED && other.is_word() && other.is_narrow()) return times_word(*shared(), other.word());
        if (other.high == SHARED && is_word() && is_narrow()) return times_word(*other.shared(), word());
        Ratio first, second;
        const Ratio &a = view(first), &b = other.view(second);
        Natural g = gcd(a.numerator, b.denominator), h = gcd(b.numerator, a.denominator);
        return Number(Ratio{a.negative != b.negative,
                            multiply(quotient(a.numerator, g), quotient(b.numerator, h)),
                            multiply(quotient(a.denominator, h), quotient(b.denominator, g))});
    }

  public:
    Number() = default;
    Number(int64_t value) : low(uint64_t(value)), high(value >> 63) {}
    // The ratio must be in lowest terms.
    explicit Number(Ratio&& value) {
        if (bit_length(value.numerator) > 126 || value.denominator.size() > 1) {
            share(std::move(value));
            return;
        }
        i128 top = low_bits(value.numerator);
        *this = from_coprime(value.negative ? -top : top, value.denominator[0]);
    }
    Number(const Number& other) : low(other.low), high(other.high) {
        if (high == SHARED) shared()->owners++;
    }
    Number(Number&& other) noexcept : low(other.low), high(other.high) { other.high = 0; }
    Number& operator=(Number other) noexcept {
        std::swap(low, other.low);
        std::swap(high, other.high);
        return *this;
    }
    ~Number() {
        if (__builtin_expect(high == SHARED, 0)) release();
    }
    __attribute__((noinline)) void release() {
        if (!--shared()->owners) delete shared();
    }

    __attribute__((always_inline)) static Number from_coprime(i128 top, u128 bottom) {
        Number out;
        if (bottom == 1 && fits_integer(top)) {
            out.store(top);
        } else if (fits_fraction(magnitude(top), bottom)) {
            out.low = uint64_t(top), out.high = FRACTION + int64_t(bottom);
        } else {
            out.share(top, bottom);
        }
        return out;
    }

    // As from_coprime, with no branch on whether the value is whole.
    __attribute__((always_inline)) static Number from_words(int64_t top, uint64_t bottom) {
        if (__builtin_expect(((uint64_t(top) + (FRACTION >> 1)) | bottom) >> 62, 0)) return from_coprime(top, bottom);
        const int64_t whole = -int64_t(bottom == 1);
        Number out;
        out.low = uint64_t(top), out.high = (top >> 63 & whole) | ((FRACTION + int64_t(bottom)) & ~whole);
        return out;
    }

    bool is_zero() const { return !(low | uint64_t(high)); }
    bool is_word() const { return high == int64_t(low) >> 63; }
    bool is_integer() const { return is_wide() || (high == SHARED && is_one(shared()->denominator)); }
    int64_t word() const { return int64_t(low); }

    // What arithmetic on this number costs, beyond that on a machine integer.
    int64_t effort() const {
        if (high != SHARED) return is_wide() ? 0 : 4;
        return 40 * int64_t(shared()->numerator.size() + shared()->denominator.size());
    }

    double approximate() const {
        if (high != SHARED) return is_wide() ? double(wide()) : double(word()) / double(bottom());
        const Ratio& value = *shared();
        const size_t above = std::max(bit_length(value.numerator), size_t(64)) - 64;
        const size_t below = std::max(bit_length(value.denominator), size_t(64)) - 64;
        const double size = double(bits_from(value.numerator, above)) / double(bits_from(value.denominator, below));
        return std::ldexp(value.negative ? -size : size, int(above) - int(below));
    }

    Ratio ratio() const {
        if (high == SHARED) return *shared();
        i128 top = is_wide() ? wide() : word();
        return Ratio{top < 0, natural(magnitude(top)), natural(bottom())};
    }

    Number denominator() const {
        return high == SHARED ? Number(Ratio{false, shared()->denominator}) : Number(bottom());
    }

    uint64_t hash() const {
        if (high != SHARED) return mix(low + mix(high));
        uint64_t out = shared()->negative;
        for (uint64_t limb : shared()->numerator) out = mix(out + limb);
        for (uint64_t limb : shared()->denominator) out = mix(out ^ limb);
        return out;
    }

    bool operator==(const Number& other) const {
        if (high != SHARED || other.high != SHARED) return low == other.low && high == other.high;
        const Ratio &a = *shared(), &b = *other.shared();
        return a.negative == b.negative && a.numerator == b.numerator && a.denominator == b.denominator;
    }

    void add(const Number& other) {
        if (__builtin_expect(is_wide() && other.is_wide() && fits_integer(wide() + other.wide()), 1))
            store(wide() + other.wide());
        else
            *this = general_sum(other);
    }

    Number operator*(const Number& other) const {
        if (__builtin_expect(is_word() && other.is_word(), 1)) {
            Number out;
            i128 product = i128(word()) * other.word();
            if (fits_integer(product)) return out.store(product), out;
        }
        return general_product(other);
    }

    __attribute__((always_inline)) Number times(int64_t factor) const {
        int64_t product;
        if (__builtin_expect(is_word() && !__builtin_mul_overflow(word(), factor, &product), 1)) return product;
        return factor == 1 ? *this : *this * Number(factor);
    }

    // Of a non-zero number.
    Number inverse() const {
        if (is_narrow()) return from_coprime(word() < 0 ? -bottom() : bottom(), std::abs(word()));
        Ratio value = ratio();
        value.numerator.swap(value.denominator);
        return Number(std::move(value));
    }

    Number over(int64_t divisor) const {
        if (divisor == 1) return *this;
        if (is_word() && divisor > 0 && word() % divisor == 0) return word() / divisor;
        if (is_wide() && wide() % divisor == 0) return from_coprime(wide() / divisor, 1);
        return *this * Number(divisor).inverse();
    }

    // Little-endian bytes, as Python's int.to_bytes and int.from_bytes take them.
    static Number from_bytes(bool negative, const std::string& top, const std::string& bottom) {
        auto read = [](const std::string& bytes) {
            Natural out((bytes.size() + 7) / 8);
            for (size_t i = 0; i < bytes.size(); i++) out[i / 8] |= uint64_t(uint8_t(bytes[i])) << (i % 8 * 8);
            return trim(out), out;
        };
        return Number(Ratio{negative, read(top), read(bottom)});
    }
};

inline std::string to_bytes(const Natural& value) {
    std::string out(8 * value.size(), 0);
    for (size_t i = 0; i < out.size(); i++) out[i] = char(value[i / 8] >> (i % 8 * 8));
    return out;
}

// Of two positive integers.
inline Number lcm(const Number& a, const Number& b) { return a * (a * b.inverse()).denominator(); }

}  // namespace fh
