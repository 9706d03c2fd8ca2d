// The atoms of one jet space. The table only grows, and is read from many threads without a lock.
#pragma once
#include <memory>
#include <mutex>
#include <thread>
#include <unordered_map>

#include "terms.hpp"

namespace fh {

enum Kind { CONSTANT, VARIABLE, JET, OPAQUE };
using Counts = std::vector<uint32_t>;

struct Atom {
    // Both come from what the atom is, not from its number, so results never depend on timing.
    uint64_t hash, grade;
    Kind kind;
    uint32_t owner = 0;  // a jet's family, or a variable's axis
    uint64_t order = 0;
    uint64_t initials = 0;  // the first bytes of the family's name, which nearly always decide its rank
    Counts counts;
    std::vector<uint32_t> inputs;                           // the jets and variables in an opaque atom
    std::unique_ptr<std::atomic<uint32_t>[]> neighbours;    // raised, then lowered, by axis
    std::unique_ptr<std::atomic<Terms*>[]> rules;           // total by axis, then partial by input
};

inline uint64_t hash_text(const char* text, size_t size) {
    uint64_t hash = 0xcbf29ce484222325ULL;
    for (size_t i = 0; i < size; i++) hash = (hash ^ uint8_t(text[i])) * 0x100000001b3ULL;
    return mix(hash);
}

// Held for far less time than a sleeping thread takes to wake.
class SpinLock {
    std::atomic<bool> held{false};

  public:
    void lock() {
        for (int tries = 0; held.load(std::memory_order_relaxed) || held.exchange(true, std::memory_order_acquire);)
            if (++tries > 2000) tries = 0, std::this_thread::yield();
    }
    void unlock() { held.store(false, std::memory_order_release); }
};

class Atoms {
    SpinLock lock;
    std::vector<std::unique_ptr<Atom>> owned;
    std::vector<std::unique_ptr<Atom*[]>> directories;  // outgrown ones stay for running readers
    std::atomic<Atom**> directory{nullptr};
    std::atomic<size_t> count{0};
    size_t capacity = 0;
    std::unordered_multimap<uint64_t, uint32_t> jets;  // by grade
    std::vector<std::unique_ptr<Terms>> kept_rules;

    uint32_t publish(std::unique_ptr<Atom> atom) {
        const size_t id = owned.size();
        if (id == capacity) {
            directories.emplace_back(new Atom*[2 * capacity + 32]);
            std::copy_n(directory.load(), id, directories.back().get());
            directory = directories.back().get();
            capacity = 2 * capacity + 32;
        }
        owned.push_back(std::move(atom));
        directory.load()[id] = owned.back().get();
        count = id + 1;
        return uint32_t(id);
    }

    __attribute__((noinline)) uint32_t link(uint32_t id, uint32_t axis, bool up) {
        Counts counts = at(id).counts;
        up ? counts[axis]++ : counts[axis]--;
        const uint32_t found = jet(at(id).owner, counts);
        at(id).neighbours[up ? axis : dimensions + axis].store(found, std::memory_order_release);
        at(found).neighbours[up ? dimensions + axis : axis].store(id, std::memory_order_release);
        return found;
    }

    uint32_t neighbour(uint32_t id, uint32_t axis, bool up) {
        const uint32_t known = at(id).neighbours[up ? axis : dimensions + axis].load(std::memory_order_acquire);
        return __builtin_expect(known != NONE, 1) ? known : link(id, axis, up);
    }

  public:
    uint32_t dimensions = 0;
    std::vector<std::string> families;  // complete before the space is shared
    std::vector<uint32_t> variables;
    PyObject* owner = nullptr;  // borrowed: the space that holds this table

    size_t size() const { return count; }
    Atom& at(uint32_t id) const { return *directory.load(std::memory_order_acquire)[id]; }
    static uint64_t axis_grade(uint32_t axis) { return mix(0x51ed270b + axis); }
    uint32_t raised(uint32_t id, uint32_t axis) { return neighbour(id, axis, true); }
    uint32_t lowered(uint32_t id, uint32_t axis) { return neighbour(id, axis, false); }

    uint32_t jet(uint32_t family, const Counts& counts) {
        uint64_t grade = hash_text(families[family].data(), families[family].size()), order = 0;
        for (uint32_t axis = 0; axis < dimensions; axis++) grade += counts[axis] * axis_grade(axis), order += counts[axis];
        std::lock_guard<SpinLock> guard(lock);
        for (auto [known, end] = jets.equal_range(grade); known != end; ++known)
            if (at(known->second).owner == family && at(known->second).counts == counts) return known->second;
        auto atom = std::make_unique<Atom>();
        atom->kind = JET, atom->owner = family, atom->counts = counts;
        atom->grade = grade, atom->hash = mix(grade), atom->order = order;
        for (size_t i = 0; i < 8; i++)
            atom->initials = atom->initials << 8 | (i < families[family].size() ? uint8_t(families[family][i]) : 0);
        atom->neighbours.reset(new std::atomic<uint32_t>[2 * dimensions]);
        std::fill_n(atom->neighbours.get(), 2 * dimensions, NONE);
        return jets.emplace(grade, publish(std::move(atom)))->second;
    }

    uint32_t add(Kind kind, const std::string& label, const std::vector<uint32_t>& inputs) {
        std::lock_guard<SpinLock> guard(lock);
        auto atom = std::make_unique<Atom>();
        atom->kind = kind, atom->inputs = inputs;
        atom->grade = atom->hash = hash_text(label.data(), label.size());
        if (kind == VARIABLE) {
            atom->owner = uint32_t(variables.size());
            atom->grade = -axis_grade(atom->owner);
            variables.push_back(uint32_t(owned.size()));
        } else if (kind == OPAQUE) {
            atom->rules.reset(new std::atomic<Terms*>[dimensions + inputs.size()]());
        }
        return publish(std::move(atom));
    }

    // A derivative of an opaque atom. The first use asks Python for it.
    Terms* rule(uint32_t id, uint32_t which) {
        if (Terms* known = at(id).rules[which].load(std::memory_order_acquire)) return known;
        PyGILState_STATE state = PyGILState_Ensure();
        PyObject* result = PyObject_CallMethod(owner, "supply_rule", "II", id, which);
        Py_XDECREF(result);
        PyGILState_Release(state);
        if (!result) throw PythonError{};
        return at(id).rules[which].load();
    }

    void set_rule(uint32_t id, uint32_t which, const Terms& rule) {
        auto copy = std::make_unique<Terms>();
        copy->extend(rule);
        std::lock_guard<SpinLock> guard(lock);
        kept_rules.push_back(std::move(copy));
        at(id).rules[which].store(kept_rules.back().get());
    }

    // Additive, so that a derivative updates it in constant time.
    uint64_t hash(Monomial m) const {
        Atom** all = directory.load(std::memory_order_acquire);
        uint64_t out = 0;
        for (uint32_t i = 0; i < m.size; i++) out += all[m.factors[i].atom]->hash * uint64_t(m.factors[i].exponent);
        return out;
    }

    // Terms that a total derivative can make cancel share a grade. Those with opaque atoms get 0.
    uint64_t grade(Monomial m) const {
        Atom** all = directory.load(std::memory_order_acquire);
        uint64_t out = 1;
        for (uint32_t i = 0; i < m.size; i++) {
            const Atom& atom = *all[m.factors[i].atom];
            if (atom.kind == OPAQUE) return 0;
            out += atom.grade * uint64_t(m.factors[i].exponent);
        }
        return out;
    }

    int64_t degree(Monomial m) const {
        int64_t out = 0;
        for (uint32_t i = 0; i < m.size; i++)
            if (at(m.factors[i].atom).kind == JET) out += m.factors[i].exponent;
        return out;
    }

    // The ranking of jets: by order, then by family name, then by counts. NONE is lowest.
    bool below(uint32_t first, uint32_t second) const {
        if (first == second || second == NONE) return false;
        if (first == NONE) return true;
        const Atom &a = at(first), &b = at(second);
        if (a.order != b.order) return a.order < b.order;
        if (a.initials != b.initials) return a.initials < b.initials;
        if (a.owner != b.owner) return families[a.owner] < families[b.owner];
        return a.counts < b.counts;
    }
};

}  // namespace fh
