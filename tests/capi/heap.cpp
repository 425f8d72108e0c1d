#include "capi/heap.h"

#include <cstdlib>
#include <new>

namespace treepack::heap {

std::atomic<std::int64_t> requests;
std::atomic<std::int64_t> live_blocks;
std::atomic<std::int64_t> first_failure;
std::atomic<std::int64_t> end_of_failures;

}  // namespace treepack::heap

using namespace treepack::heap;

// Every form is replaced, since a sanitizer's own do not call one another.
void* operator new(std::size_t size, const std::nothrow_t&) noexcept {
  const std::int64_t number = requests++;
  if (number >= first_failure && number < end_of_failures) return nullptr;
  void* block = std::malloc(size == 0 ? 1 : size);
  live_blocks += block != nullptr;
  return block;
}

void* operator new(std::size_t size) {
  if (void* block = operator new(size, std::nothrow)) return block;
  throw std::bad_alloc();
}

void operator delete(void* block) noexcept {
  live_blocks -= block != nullptr;
  std::free(block);
}

void* operator new[](std::size_t size) { return operator new(size); }
void* operator new[](std::size_t size, const std::nothrow_t& tag) noexcept {
  return operator new(size, tag);
}
void operator delete(void* block, std::size_t) noexcept { operator delete(block); }
void operator delete[](void* block) noexcept { operator delete(block); }
void operator delete[](void* block, std::size_t) noexcept { operator delete(block); }
