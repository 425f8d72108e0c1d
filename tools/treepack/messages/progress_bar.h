// A progress bar on standard error, if that is a terminal, once the work has taken a while.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <string>

namespace treepack::cli {

class ProgressBar {
 public:
  // A `total` of 0 means that it is not known.
  ProgressBar(std::string name, std::uint64_t total);
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar();

  // Any thread may call it.
  void reach(std::uint64_t bytes) const { done_ = bytes; }

 private:
  // Draws from a thread of its own, so that the clock runs while one large tree is being coded.
  class Ticker;

  std::string line(std::uint64_t seconds) const;

  std::string name_;
  std::uint64_t total_;
  mutable std::atomic<std::uint64_t> done_{0};
  std::unique_ptr<Ticker> ticker_;
};

}  // namespace treepack::cli
