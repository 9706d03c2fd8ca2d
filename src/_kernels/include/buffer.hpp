// Growable storage for terms.
#pragma once
#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <new>

namespace fh {

// On Linux, large buffers get huge pages of their own: ordinary page faults would cost more than
// filling the buffer does, and the memory goes straight back to the system.
#if defined(__linux__) && !defined(__SANITIZE_ADDRESS__)
constexpr size_t HUGE_PAGE = size_t(1) << 21;

inline size_t mapped_size(size_t bytes) {
    return bytes < HUGE_PAGE / 2 ? 0 : (bytes + HUGE_PAGE - 1) & ~(HUGE_PAGE - 1);
}

inline void* remap(void* old, size_t old_bytes, size_t bytes) {
    const size_t before = mapped_size(old_bytes), after = mapped_size(bytes);
    void* moved = before ? mremap(old, before, after, MREMAP_MAYMOVE)
                         : mmap(nullptr, after, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (moved == MAP_FAILED) return nullptr;
    if (before) return moved;
    madvise(moved, after, MADV_HUGEPAGE);
    if (old) std::memcpy(moved, old, old_bytes), std::free(old);
    return moved;
}
#else
inline size_t mapped_size(size_t) { return 0; }
inline void* remap(void*, size_t, size_t) { return nullptr; }
#endif

inline void* reallocate(void* old, size_t old_bytes, size_t bytes) {
    void* moved = mapped_size(bytes) ? remap(old, old_bytes, bytes) : std::realloc(old, bytes);
    if (!moved) throw std::bad_alloc();
    return moved;
}

inline void deallocate(void* memory, size_t bytes) {
    if (mapped_size(bytes))
        munmap(memory, mapped_size(bytes));
    else
        std::free(memory);
}

// A vector whose items must survive being moved in memory, so that it can grow without a copy.
template <class T>
class Buffer {
    T* items = nullptr;
    size_t used = 0, capacity = 0;

    __attribute__((noinline)) void grow(size_t needed) {
        size_t wanted = std::max({needed, capacity + capacity / 2, size_t(16)});
        items = static_cast<T*>(reallocate(items, capacity * sizeof(T), wanted * sizeof(T)));
        capacity = wanted;
    }

  public:
    Buffer() = default;
    Buffer(const Buffer&) = delete;
    Buffer(Buffer&& other) noexcept { swap(other); }
    ~Buffer() { truncate(0), deallocate(items, capacity * sizeof(T)); }
    void swap(Buffer& other) {
        std::swap(items, other.items), std::swap(used, other.used), std::swap(capacity, other.capacity);
    }
    size_t size() const { return used; }
    T* data() const { return items; }
    T& operator[](size_t i) const { return items[i]; }
    T* room(size_t count) {
        if (__builtin_expect(used + count >= capacity, 0)) grow(used + count + 1);
        return items + used;
    }
    void commit(size_t count) { used += count; }
    void push(T item) { new (room(1)) T(std::move(item)), used++; }
    void truncate(size_t size) {
        while (used > size) items[--used].~T();
    }
};

}  // namespace fh
