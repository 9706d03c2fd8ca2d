"""What an atom can be. These behave as frozen dataclasses do, and are several times quicker to make and to hash."""


cdef class Meaning:
    def __hash__(self):
        return hash(self.fields)

    def __eq__(self, other):
        return self.fields == (<Meaning>other).fields if type(other) is type(self) else NotImplemented

    def __reduce__(self):
        return type(self), self.fields

    def __repr__(self):
        return f"{type(self).__name__}({', '.join(map(repr, self.fields))})"


cdef class Symbol(Meaning):
    """An independent variable or a parameter."""

    __match_args__ = ("name",)

    def __cinit__(self, name):
        self.name, self.fields = name, (name,)


cdef class Jet(Meaning):
    """A derivative of a dependent variable; `steps` pairs each variable with its non-zero count."""

    __match_args__ = "name", "steps"

    def __cinit__(self, name, steps):
        self.name, self.steps, self.fields = name, steps, (name, steps)


cdef class Bound(Meaning):
    """The variable of a Quadrature, numbered by nesting depth; the numbers below 1 are temporaries."""

    __match_args__ = ("depth",)

    def __cinit__(self, depth):
        self.depth, self.fields = depth, (depth,)


cdef class Call(Meaning):
    """A known function, or without arguments a known number such as pi."""

    __match_args__ = "name", "arguments"

    def __cinit__(self, name, arguments):
        self.name, self.arguments, self.fields = name, arguments, (name, arguments)


cdef class Arbitrary(Meaning):
    """An unknown function, differentiated orders[i] times in its i-th argument."""

    __match_args__ = "name", "arguments", "orders"

    def __cinit__(self, name, arguments, orders):
        self.name, self.arguments, self.orders, self.fields = name, arguments, orders, (name, arguments, orders)


cdef class Bracket(Meaning):
    """An irreducible sum. It occurs only to negative powers: positive ones are multiplied out."""

    __match_args__ = ("body",)

    def __cinit__(self, body):
        self.body, self.fields = body, (body,)


cdef class Power(Meaning):
    """The principal value of base**exponent. The exponent is one term: 1/q, m/q, or a huge integer."""

    __match_args__ = "base", "exponent"

    def __cinit__(self, base, exponent):
        self.base, self.exponent, self.fields = base, exponent, (base, exponent)


cdef class Quadrature(Meaning):
    """An unevaluated integral; an indefinite one has no lower limit."""

    __match_args__ = "integrand", "variable", "lower", "upper"

    def __cinit__(self, integrand, variable, lower, upper):
        self.integrand, self.variable, self.lower, self.upper = integrand, variable, lower, upper
        self.fields = integrand, variable, lower, upper


cpdef tuple parts(atom):
    """The expressions directly inside an atom."""
    cdef Quadrature integral
    if type(atom) is Call or type(atom) is Arbitrary:
        return (<Meaning>atom).fields[1]
    if type(atom) is Bracket or type(atom) is Power:
        return (<Meaning>atom).fields
    if type(atom) is Quadrature:
        integral = atom
        return (integral.integrand, integral.upper) + (() if integral.lower is None else (integral.lower,))
    return ()
