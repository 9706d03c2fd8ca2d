"""The loop of `io.iterative_walk.Unwinding`."""

from cpython.ref cimport Py_DECREF, PyObject

from ..terms.native cimport exceed


cdef extern from "Python.h":
    const int PYGEN_RETURN
    bint PyGen_CheckExact(object item)
    int PyIter_Send(object generator, object value, PyObject** result) except -1


def unwound(walk, item):
    """`walk.known` is looked up at each step, since a generator may put another table in its place."""
    cdef list items = [], generators = []
    cdef PyObject* result
    cdef int outcome
    cdef double deepest = walk.deepest
    start = walk.start
    while True:
        value = (<dict?>walk.known).get(item)
        if value is None:
            started = start(item)
            if PyGen_CheckExact(started):
                items.append(item)
                generators.append(started)
                if len(items) > deepest:
                    exceed("nesting")
            else:
                value = walk.known[item] = started
        while items:
            outcome = PyIter_Send(generators[-1], value, &result)
            item = <object>result
            Py_DECREF(item)
            if outcome != PYGEN_RETURN:
                break
            generators.pop()
            value = walk.known[items.pop()] = item
        else:
            return value
