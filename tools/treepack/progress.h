// A progress bar on standard error, if that is a terminal, once the work has taken a while.
#pragma once

#include <chrono>
#include <cstdint>
#include <string>

namespace treepack::cli {

class Progress {
 public:
  // A `total` of 0 means that it is not known.
  Progress(std::string name, std::uint64_t total);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  void advance(std::uint64_t bytes);

 private:
  std::string name_;
  std::uint64_t total_;
  std::uint64_t done_ = 0;
  bool on_terminal_;
  std::chrono::steady_clock::time_point next_draw_;
};

}  // namespace treepack::cli
