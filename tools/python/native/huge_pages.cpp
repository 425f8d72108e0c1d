// Asks for huge pages under the module's large buffers, as NumPy does under its own. Page faults
// otherwise take a third of the time of reading a large tree.
//
// The linker sends this module's calls of `new`, and no others, through here. The memory still
// comes from the process's own operator, so anyone may free it.
#include "huge_pages.h"

#include <sys/mman.h>
#include <unistd.h>

#include <cstddef>
#include <cstdint>

namespace {

void* with_huge_pages(void* memory, [[maybe_unused]] std::size_t size) {
#ifdef MADV_HUGEPAGE
  if (size >= std::size_t{4} << 20) {
    const std::size_t before = reinterpret_cast<std::uintptr_t>(memory) % getpagesize();
    madvise(static_cast<char*>(memory) - before, before + size, MADV_HUGEPAGE);
  }
#endif
  return memory;
}

}  // namespace

extern "C" {
void* __real__Znwm(std::size_t size);
void* __real__Znam(std::size_t size);
void* __wrap__Znwm(std::size_t size) { return with_huge_pages(__real__Znwm(size), size); }
void* __wrap__Znam(std::size_t size) {
  void* const memory = __real__Znam(size);
  return treepack::python::SparseArrays::are_expected() ? memory : with_huge_pages(memory, size);
}
}
