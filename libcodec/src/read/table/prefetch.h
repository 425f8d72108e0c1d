// In a large table of shuffled rows nearly every access misses the cache, so loops ask ahead.
#pragma once

#include <cstdint>
#include <vector>

namespace treepack {

inline constexpr std::size_t kAhead = 24;

// Asks for the element of `values` that step `at` + kAhead will need, if there is one. Unless it
// is inlined early, g++ finds that such a function has no effect and drops the call.
template <class T>
[[gnu::always_inline]] inline void prefetch_ahead(const std::vector<T>& values,
                                                  const std::vector<std::uint32_t>& indexes,
                                                  std::size_t at) {
  if (at + kAhead < indexes.size() && indexes[at + kAhead] < values.size()) {
    __builtin_prefetch(&values[indexes[at + kAhead]]);
  }
}

template <class T>
std::vector<T> gathered(const std::vector<T>& values, const std::vector<std::uint32_t>& indexes) {
  std::vector<T> result;
  result.reserve(indexes.size());
  for (std::size_t at = 0; at < indexes.size(); ++at) {
    prefetch_ahead(values, indexes, at);
    result.push_back(values[indexes[at]]);
  }
  return result;
}

}  // namespace treepack
