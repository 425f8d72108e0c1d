// Keeping huge pages from a buffer of which little will be used.
#pragma once

#include <utility>

namespace treepack::python {

// While it lives, what its thread takes with `new[]` has ordinary pages.
class SparseArrays {
 public:
  SparseArrays() : outer_(std::exchange(are_expected_, true)) {}
  SparseArrays(const SparseArrays&) = delete;
  SparseArrays& operator=(const SparseArrays&) = delete;
  ~SparseArrays() { are_expected_ = outer_; }

  static bool are_expected() { return are_expected_; }

 private:
  static inline thread_local bool are_expected_ = false;

  bool outer_;
};

}  // namespace treepack::python
