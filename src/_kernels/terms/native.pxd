# The containers of include/, as the kernels see them.
from cpython.ref cimport PyObject
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libcpp.string cimport string
from libcpp.vector cimport vector


cdef extern from "atoms.hpp" namespace "fh" nogil:
    const uint32_t NONE

    void heartbeat(size_t work) except +
    void exceed(const char* limit) except +
    uint64_t mix(uint64_t x)
    uint64_t hash_text(const char* text, size_t size)

    cppclass Ratio:
        bint negative
        vector[uint64_t] numerator
        vector[uint64_t] denominator

    cppclass Number:
        Number()
        Number(int64_t value)
        bint is_zero()
        bint is_word()
        bint is_integer()
        int64_t word()
        uint64_t hash()
        int64_t effort()
        double approximate()
        Ratio ratio() except +
        Number denominator() except +
        Number times(int64_t factor) except +
        Number over(int64_t divisor) except +
        Number inverse() except +
        void add(const Number& other) except +
        Number operator*(const Number& other) except +
        bint operator==(const Number& other)

        @staticmethod
        Number from_bytes(bint negative, const string& top, const string& bottom) except +

    Number lcm(const Number& a, const Number& b) except +
    string to_bytes(const vector[uint64_t]& value) except +

    struct Factor:
        uint32_t atom
        int32_t exponent

    cppclass Monomial:
        Factor* factors
        uint32_t size
        int32_t exponent_of(uint32_t atom)

    cppclass Scratch:
        Monomial product(Monomial a, Monomial b) except +
        Monomial times(Monomial m, uint32_t atom, int32_t exponent) except +
        Monomial exchange(Monomial m, uint32_t lost, uint32_t gained) except +
        Monomial replace(Monomial m, uint32_t lost, Monomial gained) except +
        void start()
        void multiply(uint32_t atom, int64_t exponent) except +
        Monomial finish() except +

    cppclass Terms:
        size_t size()
        size_t factor_count()
        Number& coefficient(size_t i)
        Monomial monomial(size_t i)
        void clear()
        void swap(Terms& other)
        void reserve(size_t terms, size_t factors) except +
        void push(Monomial m, Number coefficient) except +
        Factor* open(uint32_t most_factors) except +
        void close(uint32_t factors, Number coefficient) except +
        void extend(const Terms& other) except +
        void select(const Terms& other, const uint32_t* positions, size_t count) except +
        void prefetch(const uint32_t* positions, size_t i, size_t count)
        void append(const Terms& other) except +
        void drop_zeros()

    cppclass Index:
        void reset(size_t expected) except +
        void prefetch(uint64_t hash)
        uint32_t locate(const Terms& terms, Monomial m, uint64_t hash, uint32_t position)

    cppclass Sum(Terms):
        size_t limit
        void reset(size_t expected) except +
        uint32_t find(Monomial m, uint64_t hash)
        uint32_t intern(Monomial m, uint64_t hash) except +
        void add(Monomial m, uint64_t hash, const Number& value) except +

    enum Kind:
        CONSTANT
        VARIABLE
        JET
        OPAQUE

    cppclass Atom:
        uint64_t hash
        Kind kind
        uint32_t owner
        uint64_t order
        vector[uint32_t] counts
        vector[uint32_t] inputs

    cppclass Atoms:
        uint32_t dimensions
        vector[string] families
        vector[uint32_t] variables
        PyObject* owner
        size_t size()
        Atom& at(uint32_t id)
        uint64_t axis_grade(uint32_t axis)
        uint32_t raised(uint32_t id, uint32_t axis) except +
        uint32_t lowered(uint32_t id, uint32_t axis) except +
        uint32_t jet(uint32_t family, const vector[uint32_t]& counts) except +
        uint32_t add(Kind kind, const string& label, const vector[uint32_t]& inputs) except +
        Terms* rule(uint32_t id, uint32_t which) except +
        void set_rule(uint32_t id, uint32_t which, const Terms& rule) except +
        uint64_t hash(Monomial m)
        uint64_t grade(Monomial m)
        int64_t degree(Monomial m)
        bint below(uint32_t first, uint32_t second)
