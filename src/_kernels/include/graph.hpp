// A graph of sums, products and calls in which equal nodes are one node. Operands come before what uses them.
#pragma once
#include <algorithm>
#include <cstdint>
#include <stdexcept>
#include <vector>

#include "number.hpp"

namespace fh {

// The weight is a term's coefficient or a factor's exponent, and 1 in a call.
struct Operand {
    uint32_t node = 0;
    Number weight;
    Operand() = default;
    Operand(uint32_t node, Number weight) : node(node), weight(std::move(weight)) {}
};
using Operands = std::vector<Operand>;

enum NodeKind : uint8_t { SUM, PRODUCT, CALL, LEAF };
// The empty sum and the empty product. Any other number is a multiple of ONE.
constexpr uint32_t ZERO = 0, ONE = 1;

struct Node {
    uint64_t hash;
    size_t first;
    uint32_t count;
    uint32_t head;  // a call's function, or a leaf's atom
    NodeKind kind;
};

class Nodes {
    // Merging a longer sum or product into its parent would make a chain of them quadratic in size.
    static constexpr uint32_t LONGEST_MERGED = 24;
    std::vector<Node> nodes;
    Operands operands;
    std::vector<uint32_t> table = std::vector<uint32_t>(1024, UINT32_MAX);

    void grow() {
        table.assign(4 * table.size(), UINT32_MAX);
        for (uint32_t id = 0; id < nodes.size(); id++) {
            size_t slot = nodes[id].hash & (table.size() - 1);
            while (table[slot] != UINT32_MAX) slot = (slot + 1) & (table.size() - 1);
            table[slot] = id;
        }
    }

    bool holds(uint32_t id, const Operands& parts) const {
        for (size_t i = 0; i < parts.size(); i++)
            if (operand(id, i).node != parts[i].node || !(operand(id, i).weight == parts[i].weight)) return false;
        return true;
    }

    // Sorts, adds the weights of equal nodes and drops zeros. Returns whether any were added.
    static bool collect(Operands& parts) {
        std::sort(parts.begin(), parts.end(), [](const Operand& a, const Operand& b) { return a.node < b.node; });
        size_t kept = 0;
        bool merged = false;
        for (size_t i = 0, next; i < parts.size(); i = next) {
            for (next = i + 1; next < parts.size() && parts[next].node == parts[i].node; next++)
                parts[i].weight.add(parts[next].weight), merged = true;
            if (!parts[i].weight.is_zero()) parts[kept++] = Operand(parts[i]);
        }
        parts.resize(kept);
        return merged;
    }

    Number raised(Number base, const Number& exponent) const {
        if (base == Number(-1)) return exponent.over(2).is_integer() ? 1 : -1;
        if (!exponent.is_word()) exceed("digits");
        if (exponent.word() < 0) base = base.inverse();
        Number out = 1;
        for (uint64_t left = std::abs(exponent.word()); left; left >>= 1) {
            if (left & 1) out = out * base;
            if (left > 1) base = base * base;
            require_short(base);
        }
        return out;
    }

    void require_short(const Number& value) const {
        // `effort` is 40 for each word, which holds 19 digits.
        if (size_t(value.effort()) / 2 > most_digits) exceed("digits");
    }

  public:
    size_t most_operands = SIZE_MAX, most_digits = SIZE_MAX;

    Nodes() { intern(SUM, 0, {}), intern(PRODUCT, 0, {}); }
    size_t size() const { return nodes.size(); }
    size_t operand_count() const { return operands.size(); }
    NodeKind kind(uint32_t id) const { return nodes[id].kind; }
    uint32_t count(uint32_t id) const { return nodes[id].count; }
    uint32_t head(uint32_t id) const { return nodes[id].head; }
    uint64_t hash(uint32_t id) const { return nodes[id].hash; }
    // The reference lasts until the next node is made.
    const Operand& operand(uint32_t id, size_t i) const { return operands[nodes[id].first + i]; }
    uint32_t child(uint32_t id, size_t i) const { return operand(id, i).node; }
    Number weight(uint32_t id, size_t i) const { return operand(id, i).weight; }
    bool is_multiple(uint32_t id) const { return kind(id) == SUM && count(id) == 1; }

    uint32_t intern(NodeKind kind, uint32_t head, const Operands& parts) {
        uint64_t hash = mix(uint64_t(head) << 2 | kind);
        for (const Operand& part : parts)
            hash = mix(hash + nodes[part.node].hash) ^ (part.weight.is_word() ? part.weight.word() : part.weight.hash());
        hash = mix(hash);
        size_t slot = hash & (table.size() - 1);
        for (uint32_t id; (id = table[slot]) != UINT32_MAX; slot = (slot + 1) & (table.size() - 1)) {
            const Node& known = nodes[id];
            if (known.hash == hash && known.kind == kind && known.head == head && known.count == parts.size() &&
                holds(id, parts))
                return id;
        }
        if (operands.size() + parts.size() > most_operands || nodes.size() >= UINT32_MAX - 1) exceed("terms");
        table[slot] = uint32_t(nodes.size());
        nodes.push_back(Node{hash, operands.size(), uint32_t(parts.size()), head, kind});
        operands.insert(operands.end(), parts.begin(), parts.end());
        if (2 * nodes.size() > table.size()) grow();
        return uint32_t(nodes.size() - 1);
    }

    // Both of these use up their argument.
    uint32_t sum(Operands& terms) {
        heartbeat(1 + terms.size());
        for (size_t i = 0, given = terms.size(); i < given; i++) {
            if (is_multiple(terms[i].node)) {
                const Operand& inner = operand(terms[i].node, 0);
                terms[i] = Operand(inner.node, terms[i].weight * inner.weight);
                require_short(terms[i].weight);
            }
            const uint32_t id = terms[i].node;
            if (id == ZERO || (kind(id) == SUM && count(id) <= LONGEST_MERGED && terms[i].weight == Number(1))) {
                terms[i].weight = 0;
                for (uint32_t k = 0; k < count(id); k++) terms.push_back(operand(id, k));
            }
        }
        collect(terms);
        return terms.size() == 1 && terms[0].weight == Number(1) ? terms[0].node : intern(SUM, 0, terms);
    }

    uint32_t product(Operands& factors, Number scale) {
        heartbeat(1 + factors.size());
        // Roots may combine to a whole power, which opens another product.
        do {
            for (size_t i = 0; i < factors.size(); i++) {
                const Number exponent = factors[i].weight;
                if (exponent.is_zero()) continue;
                if (factors[i].node == ZERO) {
                    if (exponent.approximate() < 0) throw std::range_error("division by zero");
                    scale = 0;
                }
                if (!exponent.is_integer() && factors[i].node != ONE) continue;
                if (is_multiple(factors[i].node)) {
                    const Operand& inner = operand(factors[i].node, 0);
                    scale = scale * (exponent == Number(1) ? inner.weight : raised(inner.weight, exponent));
                    require_short(scale);
                    factors[i].node = inner.node;
                }
                const uint32_t id = factors[i].node;
                if (kind(id) == PRODUCT && count(id) <= LONGEST_MERGED) {
                    factors[i].weight = 0;
                    for (uint32_t k = 0; k < count(id); k++) factors.emplace_back(child(id, k), exponent * weight(id, k));
                }
            }
        } while (collect(factors));
        if (scale.is_zero()) return ZERO;
        const bool is_lone = factors.size() == 1 && factors[0].weight == Number(1);
        const uint32_t id = is_lone ? factors[0].node : intern(PRODUCT, 0, factors);
        if (scale == Number(1)) return id;
        factors.assign(1, Operand(id, std::move(scale)));
        return intern(SUM, 0, factors);
    }

    // The nodes below these and these themselves, each after its operands. `is_done` cuts the walk short.
    template <class Done>
    std::vector<uint32_t> below(const std::vector<uint32_t>& roots, Done is_done) {
        std::vector<uint32_t> found;
        seen.resize(nodes.size());
        auto visit = [&](uint32_t id) {
            if (!seen[id] && !is_done(id)) seen[id] = true, found.push_back(id);
        };
        for (uint32_t id : roots) visit(id);
        for (size_t i = 0; i < found.size(); i++)
            for (uint32_t k = 0; k < count(found[i]); k++) visit(child(found[i], k));
        if (16 * found.size() < nodes.size()) {
            std::sort(found.begin(), found.end());
        } else {
            for (uint32_t id = 0, kept = 0; kept < found.size(); id++) found[kept] = id, kept += seen[id];
        }
        for (uint32_t id : found) seen[id] = false;
        heartbeat(found.size());
        return found;
    }

    std::vector<uint32_t> below(const std::vector<uint32_t>& roots) {
        return below(roots, [](uint32_t) { return false; });
    }

    // Those that have no entry yet in a table by node.
    std::vector<uint32_t> missing(const std::vector<uint32_t>& roots, std::vector<uint32_t>& known) {
        known.resize(nodes.size(), UINT32_MAX);
        return below(roots, [&](uint32_t id) { return known[id] != UINT32_MAX; });
    }

  private:
    std::vector<char> seen;
};

}  // namespace fh
