"""Terms as portable bytes, for pickles. docs/formats.md describes the layout."""

from libc.stdint cimport int64_t, uint32_t, uint64_t
from libcpp.string cimport string
from libcpp.vector cimport vector

from ..terms.atoms cimport AtomTable
from ..terms.native cimport Monomial, Number, Ratio, Scratch, heartbeat, to_bytes
from ..terms.poly cimport Poly, empty


cdef int put(string* out, uint64_t value) except -1:
    while value >= 128:
        out.push_back(<char>(value & 127 | 128))
        value >>= 7
    out.push_back(<char>value)
    return 0


cdef int put_signed(string* out, int64_t value) except -1:
    return put(out, (<uint64_t>value << 1) ^ <uint64_t>(value >> 63))


cdef int put_bytes(string* out, string data) except -1:
    put(out, data.size())
    out.append(data)
    return 0


def dump_terms(Poly f not None, list atoms):
    """Each atom is stored as its position in `atoms`."""
    cdef vector[uint32_t] position
    cdef string out
    cdef Ratio ratio
    cdef Monomial m
    cdef size_t i, j
    position.resize(f.atoms.size())
    for i, atom in enumerate(atoms):
        (&position.at(atom))[0] = i
    for i in range(f.terms.size()):
        heartbeat(1)
        m = f.terms.monomial(i)
        put(&out, m.size)
        for j in range(m.size):
            put(&out, position[m.factors[j].atom])
            put_signed(&out, m.factors[j].exponent)
        if f.terms.coefficient(i).is_word():
            put(&out, 0)
            put_signed(&out, f.terms.coefficient(i).word())
        else:
            ratio = f.terms.coefficient(i).ratio()
            put(&out, 2 if ratio.negative else 1)
            put_bytes(&out, to_bytes(ratio.numerator))
            put_bytes(&out, to_bytes(ratio.denominator))
    return out


cdef class Reader:
    cdef string data
    cdef size_t at

    cdef uint64_t get(self) except? 0:
        cdef uint64_t value = 0, byte = 128
        cdef int shift = 0
        while byte >= 128:
            if self.at >= self.data.size() or shift > 63:
                raise ValueError("damaged terms")
            byte = <unsigned char>self.data[self.at]
            value |= (byte & 127) << shift
            shift += 7
            self.at += 1
        return value

    cdef int64_t get_signed(self) except? 0:
        cdef uint64_t value = self.get()
        return <int64_t>(value >> 1) ^ -<int64_t>(value & 1)

    cdef bytes get_positive(self):
        cdef size_t size = self.get()
        cdef bytes out = self.data.substr(self.at, size)
        if <size_t>len(out) != size or not any(out):
            raise ValueError("damaged terms")
        self.at += size
        return out


def load_terms(AtomTable space not None, bytes data, vector[uint32_t] atoms):
    cdef Reader reader = Reader()
    cdef Poly out = empty(space)
    cdef Scratch scratch
    cdef Number value
    cdef uint64_t form, position
    reader.data = data
    while reader.at < reader.data.size():
        heartbeat(1)
        scratch.start()
        for _ in range(reader.get()):
            position = reader.get()
            scratch.multiply(atoms.at(position), reader.get_signed())
        form = reader.get()
        if form == 0:
            value = Number(reader.get_signed())
        else:
            top = reader.get_positive()
            value = Number.from_bytes(form == 2, top, reader.get_positive())
        out.terms.push(scratch.finish(), value)
    return out
