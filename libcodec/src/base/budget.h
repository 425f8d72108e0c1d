// The running account of one block or record against the caller's Limits.
#pragma once

#include <cstdint>

#include "treepack/limits.h"

namespace treepack {

// Limits that refuse nothing the format can hold: for data that the process itself produced.
Limits no_limits();

// Charge first, then allocate or loop. Each method fails with `over_limit`. Every long loop charges
// its work, so this is also where a call is found to have been `cancelled`.
class Budget {
 public:
  explicit Budget(const Limits& limits = no_limits())
      : limits_(limits), memory_left_(limits.memory) {
    divide_work(limits.work);
  }

  const Limits& limits() const { return limits_; }

  void take_memory(std::uint64_t count, std::uint64_t bytes_each = 1) {
    take(memory_left_, count, bytes_each, "bytes of memory", limits_.memory);
  }
  void take_work(std::uint64_t count, std::uint64_t steps_each = 1) {
    std::uint64_t steps = 0;
    if (__builtin_mul_overflow(count, steps_each, &steps) || steps > work_until_report_)
        [[unlikely]] {
      return take_work_and_report(count, steps_each);
    }
    work_until_report_ -= steps;
  }
  // Hands back what `take_memory` took for something since freed.
  void return_memory(std::uint64_t bytes) { memory_left_ += bytes; }

  static void check(std::uint64_t amount, const char* unit, std::uint64_t limit) {
    if (amount > limit) refuse(unit, limit);
  }

 private:
  // Some milliseconds.
  static constexpr std::uint64_t kWorkBetweenReports = std::uint64_t{1} << 22;

  static void take(std::uint64_t& left, std::uint64_t count, std::uint64_t each, const char* unit,
                   std::uint64_t limit) {
    std::uint64_t total = 0;
    if (__builtin_mul_overflow(count, each, &total) || total > left) refuse(unit, limit);
    left -= total;
  }
  [[noreturn]] static void refuse(const char* unit, std::uint64_t limit);
  [[gnu::cold]] void take_work_and_report(std::uint64_t count, std::uint64_t steps_each);
  void divide_work(std::uint64_t left) {
    work_until_report_ = left < kWorkBetweenReports ? left : kWorkBetweenReports;
    work_after_report_ = left - work_until_report_;
  }

  Limits limits_;
  std::uint64_t memory_left_;
  // The work that is left, in two parts so that one comparison tests for a report and for the
  // limit.
  std::uint64_t work_until_report_ = 0;
  std::uint64_t work_after_report_ = 0;
};

// Memory charged for as long as a scope lasts.
class ScopedMemory {
 public:
  ScopedMemory(Budget& budget, std::uint64_t count, std::uint64_t bytes_each = 1)
      : budget_(budget), bytes_(count * bytes_each) {
    budget.take_memory(count, bytes_each);
  }
  ScopedMemory(const ScopedMemory&) = delete;
  ScopedMemory& operator=(const ScopedMemory&) = delete;
  ~ScopedMemory() { budget_.return_memory(bytes_); }

 private:
  Budget& budget_;
  std::uint64_t bytes_;
};

}  // namespace treepack
