"""Counts each thread's work exactly, and calls `work.stop_if_due` at its ceiling and at short intervals."""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport INT64_MAX, int64_t

from .native cimport heartbeat


cdef extern from "runtime.hpp" nogil:
    """
    #include <atomic>
    #include <chrono>

    struct Account : fh::Meter {
        int64_t granted = 0, settled = 0, ceiling = INT64_MAX, polled_work = 0, polled_time = 0;
    };
    static thread_local Account thread_account{};
    static std::atomic<int64_t> process_work{0};

    static Account* account() { return &thread_account; }
    static int64_t add_process_work(int64_t work) { return process_work += work; }
    static int64_t milliseconds() {
        return std::chrono::steady_clock::now().time_since_epoch() / std::chrono::milliseconds(1);
    }
    """
    cppclass Account:
        int64_t credit
        int (*settle)() except -1 nogil
        int64_t granted, settled, ceiling, polled_work, polled_time

    Account* account()
    int64_t add_process_work(int64_t work)
    int64_t milliseconds()

cdef enum:
    # The clock is read after each slice of work; the GIL, which threads compete for, is taken far less often.
    SLICE = 1 << 14
    POLL_WORK = 1 << 22
    POLL_MILLISECONDS = 50

# The most work that a thread does between a signal and its error, but for one report to `heartbeat`.
WORK_BETWEEN_POLLS = POLL_WORK + SLICE


cdef int64_t renew(Account* own) noexcept nogil:
    """Grants a slice that ends at the ceiling at the latest. Returns the work done so far."""
    cdef int64_t done = own.granted - own.credit
    add_process_work(done - own.settled)
    own.settled = done
    own.credit = min(own.ceiling - done, <int64_t>SLICE)
    own.granted = done + own.credit
    return done


cdef int settle() except -1 nogil:
    cdef Account* own = account()
    cdef int64_t done = renew(own), now = milliseconds()
    if done > own.ceiling or done - own.polled_work >= POLL_WORK or now - own.polled_time >= POLL_MILLISECONDS:
        own.polled_work, own.polled_time = done, now
        with gil:
            PyErr_CheckSignals()
            from ...work import stop_if_due
            stop_if_due()
    return 0


def address():
    """Of this thread's meter, for `heartbeat`."""
    account().settle = settle
    return <size_t>account()


def spend(double units):
    """Counts work that no kernel sees, such as FLINT's. Call it before the step, with an estimate."""
    heartbeat(<size_t>min(max(units, 0), 1e15))


def spent():
    """All the work of this thread so far."""
    return account().granted - account().credit


def spent_by_all_threads():
    """Up to a slice short for each thread."""
    return add_process_work(0)


def set_ceiling(double total):
    """`stop_if_due` is called as soon as `spent()` passes this."""
    account().ceiling = <int64_t>total if total < 2.0**62 else INT64_MAX
    renew(account())
