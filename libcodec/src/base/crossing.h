// Where a thread passes between the host's code and the library's.
//
// Floating-point predictions are part of the format, so the library computes in the standard
// floating-point state whatever the host has set. The host gets its own state back, sticky flags
// and all, whenever its code runs.
#pragma once

#include "base/float_state.h"

namespace treepack {

// The library's code runs while this lives. `guarded` makes one; those within it cost nothing.
class InLibrary {
 public:
  InLibrary() noexcept;
  InLibrary(const InLibrary&) = delete;
  InLibrary& operator=(const InLibrary&) = delete;
  ~InLibrary();

 private:
  friend class InHost;

  bool is_outermost_;
  FloatState host_state_;
};

// The host's code runs while this lives. It may call the library again.
class InHost {
 public:
  InHost() noexcept;
  InHost(const InHost&) = delete;
  InHost& operator=(const InHost&) = delete;
  ~InHost();

 private:
  InLibrary* interrupted_;
};

// Every callback, and every method of a source or a sink, is called through this.
template <class Callback>
auto call_host(Callback&& callback) {
  const InHost in_host;
  return callback();
}

}  // namespace treepack
