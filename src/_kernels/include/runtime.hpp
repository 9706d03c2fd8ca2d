// How code that runs without the GIL notices Ctrl-C and raises Python errors.
#pragma once
#include <Python.h>

#include <chrono>
#include <cstdint>
#include <exception>

namespace fh {

// The Python error is already set; Cython's `except +` lets it through.
struct PythonError {};

inline void call_hook(const char* module_name, const char* function, const char* argument) {
    PyGILState_STATE state = PyGILState_Ensure();
    PyObject* module = PyErr_CheckSignals() ? nullptr : PyImport_ImportModule(module_name);
    PyObject* result = nullptr;
    if (module) result = PyObject_CallMethod(module, function, argument ? "s" : nullptr, argument);
    Py_XDECREF(module);
    Py_XDECREF(result);
    PyGILState_Release(state);
    if (!result) throw PythonError{};
}

[[noreturn]] inline void exceed(const char* limit) {
    call_hook("fasthomotopy._limits", "exceed", limit);
    throw PythonError{};
}

__attribute__((noinline)) inline void poll() {
    using Clock = std::chrono::steady_clock;
    static thread_local Clock::time_point last;
    // A thread's first throw allocates its exception state: do that before memory runs out.
    static thread_local volatile int warmed = std::uncaught_exceptions();
    (void)warmed;
    if (Clock::now() - last < std::chrono::milliseconds(50)) return;
    last = Clock::now();
    call_hook("fasthomotopy.parallel", "stop_if_cancelled", nullptr);
}

// Every long loop reports its work here, roughly in term operations.
inline void heartbeat(size_t work = 1) {
    static thread_local int64_t credit = 0;
    if (__builtin_expect((credit -= int64_t(work)) < 0, 0)) {
        credit = 1 << 14;
        poll();
    }
}

inline uint64_t mix(uint64_t x) {
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9ULL;
    x = (x ^ (x >> 27)) * 0x94d049bb133111ebULL;
    return x ^ (x >> 31);
}

}  // namespace fh
