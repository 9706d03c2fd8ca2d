// How code that runs without the GIL counts its work, notices Ctrl-C and raises Python errors.
#pragma once
#include <Python.h>

#include <cstdint>
#include <exception>

namespace fh {

// The Python error is already set; Cython's `except +` lets it through.
struct PythonError {};

// Calls module.function(argument), and returns its result if that is an address.
inline void* call_hook(const char* module_name, const char* function, const char* argument) {
    PyGILState_STATE state = PyGILState_Ensure();
    PyObject* module = PyImport_ImportModule(module_name);
    PyObject* result = nullptr;
    if (module) result = PyObject_CallMethod(module, function, argument ? "s" : nullptr, argument);
    void* address = result && PyLong_Check(result) ? PyLong_AsVoidPtr(result) : nullptr;
    Py_XDECREF(module);
    Py_XDECREF(result);
    PyGILState_Release(state);
    if (!result) throw PythonError{};
    return address;
}

[[noreturn]] inline void exceed(const char* limit) {
    call_hook("fasthomotopy._limits", "exceed", limit);
    throw PythonError{};
}

// One thread's count of work, shared by all the kernels. meter.pyx owns it.
struct Meter {
    int64_t credit;   // the work that may be done before `settle` is due
    int (*settle)();  // renews the credit, or sets a Python error and returns -1
};

__attribute__((noinline)) inline Meter* attach_meter() {
    // A thread's first throw allocates its exception state: do that before memory runs out.
    volatile int warmed = std::uncaught_exceptions();
    (void)warmed;
    return static_cast<Meter*>(call_hook("fasthomotopy._kernels.terms.meter", "address", nullptr));
}

// Every long loop reports its work here, roughly in term operations.
inline void heartbeat(size_t work = 1) {
    static thread_local Meter* attached = nullptr;
    Meter* meter = attached;
    if (__builtin_expect(!meter, 0)) attached = meter = attach_meter();
    if (__builtin_expect((meter->credit -= int64_t(work)) < 0, 0) && meter->settle()) throw PythonError{};
}

inline uint64_t mix(uint64_t x) {
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9ULL;
    x = (x ^ (x >> 27)) * 0x94d049bb133111ebULL;
    return x ^ (x >> 31);
}

}  // namespace fh
