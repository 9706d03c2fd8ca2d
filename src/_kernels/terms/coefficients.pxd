from .native cimport Number


cdef int read_number(object value, Number* out) except -1
cdef object python_number(Number& value)
