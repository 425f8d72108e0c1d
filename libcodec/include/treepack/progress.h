// Watching long calls, and cancelling them.
#pragma once

#include <cstdint>
#include <functional>

#include "treepack/export.h"

namespace treepack {

// Totals of the blocks that have been written or read since the scope began. A Family that lists
// its trees, or writes them, counts each as a block of no bytes.
struct Progress {
  std::uint64_t trees = 0;
  std::uint64_t bytes = 0;  // Of input: text when packing it, and otherwise packed bytes.
};

// While it lives, each call that its thread makes to the library reports to `callback`: after every
// block, and from time to time in between. Once that returns false, calls in the scope fail with
// `cancelled` where they would have reported, and leave what any other error would.
//
// The callback runs on the scope's thread only, and must be quick and not throw. Make a scope a
// local variable. An inner one replaces an outer one, and an empty callback turns reports off.
class TREEPACK_EXPORT ProgressScope {
 public:
  explicit ProgressScope(std::function<bool(const Progress&)> callback) noexcept;
  ProgressScope(const ProgressScope&) = delete;
  ProgressScope& operator=(const ProgressScope&) = delete;
  ~ProgressScope();

 private:
  friend void report_progress(const Progress& done);

  std::function<bool(const Progress&)> callback_;
  ProgressScope* outer_;
  Progress total_;
  bool is_reporting_ = false;
  bool is_cancelled_ = false;
};

}  // namespace treepack
