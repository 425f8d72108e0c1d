// Undoes an unfinished output, whether the work fails or a signal ends the process.
#pragma once

#include <sys/types.h>

#include <csignal>
#include <string>

namespace treepack::cli {

// There is at most one at a time.
class Cleanup {
 public:
  // Removes `path`.
  explicit Cleanup(std::string path);
  // Cuts the open `file` back to `size`, and then appends `tail`.
  Cleanup(int file, off_t size, std::string tail);
  Cleanup(const Cleanup&) = delete;
  Cleanup& operator=(const Cleanup&) = delete;
  ~Cleanup();

  // The output is complete: leave it be.
  void cancel();
  // Safe in a signal handler.
  void undo() const;

 private:
  std::string path_;
  int file_ = -1;
  off_t size_ = 0;
  std::string tail_;
};

// Holds signals back while a file is being created and has no Cleanup yet.
class SignalsHeld {
 public:
  SignalsHeld();
  SignalsHeld(const SignalsHeld&) = delete;
  SignalsHeld& operator=(const SignalsHeld&) = delete;
  ~SignalsHeld();

 private:
  sigset_t before_{};
};

// Cleans up, then ends the process as `signal` does by default.
[[noreturn]] void die_by_signal(int signal);

}  // namespace treepack::cli
