#include "heap.h"

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>
#include <new>

#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
#include <malloc.h>

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define TREEPACK_SANITIZED
#elif defined(__has_feature)
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer) || \
    __has_feature(memory_sanitizer)
#define TREEPACK_SANITIZED
#endif
#endif

namespace treepack::cli {
namespace {

constexpr int kMebibyte = 1 << 20;
constexpr int kHugePage = 2 * kMebibyte;
// Address space that is set aside, of which only the part in use takes memory.
constexpr int kHeapSize = 512 * kMebibyte;
// Larger buffers are mapped singly, and so leave no holes. It is the most that glibc allows.
constexpr int kLargestInHeap = 32 * kMebibyte;

bool is_limited(int resource) {
  rlimit limit{};
  return getrlimit(resource, &limit) != 0 || limit.rlim_cur != RLIM_INFINITY;
}

}  // namespace

void tune_heap() {
  // A thread reuses what another has freed. Allocations are large and few, so the lock is idle.
  mallopt(M_ARENA_MAX, 1);
  if (is_limited(RLIMIT_AS) || is_limited(RLIMIT_DATA)) return;
  mallopt(M_MMAP_THRESHOLD, kLargestInHeap);
  mallopt(M_TRIM_THRESHOLD, 2 * kHeapSize);
  char* const old_end = static_cast<char*>(sbrk(0));
  mallopt(M_TOP_PAD, kHeapSize);
  void* volatile const enough_to_grow = std::malloc(kMebibyte);
  std::free(enough_to_grow);
  mallopt(M_TOP_PAD, kHugePage);
  // Huge pages must be aligned, and untouched so far, but malloc has marked the end of that buffer.
  // What comes before the first is taken, and so never touched.
  const std::size_t marked = kMebibyte + getpagesize();
  const std::size_t gap =
      marked + (0 - marked - reinterpret_cast<std::uintptr_t>(old_end)) % kHugePage;
  char* const end = static_cast<char*>(sbrk(0));
  if (end - old_end < kHeapSize) return;
  madvise(old_end + gap, static_cast<std::size_t>(end - old_end) - gap, MADV_HUGEPAGE);
  [[maybe_unused]] static void* volatile const padding = std::malloc(gap);
}

}  // namespace treepack::cli

// A sanitizer has operators of its own, which must stay a matched set.
#ifndef TREEPACK_SANITIZED

// Asks for huge pages for the buffers that are mapped singly, too.
// Inlined into callers of the same unit, these would look to g++ like `free` after `new`.
[[gnu::noinline]] void* operator new(std::size_t size) {
  void* const memory = std::malloc(size == 0 ? 1 : size);
  if (memory == nullptr) throw std::bad_alloc();
  if (size >= treepack::cli::kLargestInHeap) {
    // From the start of its page, since a mapping that is advised in parts is split.
    const std::size_t before = reinterpret_cast<std::uintptr_t>(memory) % getpagesize();
    madvise(static_cast<char*>(memory) - before, before + size, MADV_HUGEPAGE);
  }
  return memory;
}

[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/) noexcept {
  std::free(memory);
}

#endif

#else

void treepack::cli::tune_heap() {}

#endif
