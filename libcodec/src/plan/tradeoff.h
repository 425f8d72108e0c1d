// Weighs bytes against the time to decode them. Times are in nanoseconds, from a model of a
// present-day processor and never from a clock, so that every machine chooses alike.
#pragma once

#include <cstddef>
#include <cstdint>

#include "column/recipe.h"
#include "forest/column.h"
#include "tabled/tabled_writer.h"

namespace treepack {

// What a part of a block takes.
struct Expense {
  std::size_t bytes = 0;
  double time = 0;
};

class Tradeoff {
 public:
  // Time is worth nothing.
  Tradeoff() = default;
  // For a block that will come to about `packed_size`, and holds as much as `input_size` of text.
  Tradeoff(double packed_size, std::uint64_t input_size);

  // The bytes that must be saved to earn that time, which may be negative.
  double bytes_for(double time) const;
  bool prefers(const Expense& one, const Expense& other) const {
    return static_cast<double>(one.bytes) - static_cast<double>(other.bytes) <
           bytes_for(other.time - one.time);
  }

 private:
  double packed_size_ = 0;
  double bytes_per_nanosecond_ = 0;
};

// Within a factor of about three, before anything has been coded.
double guess_packed_size(const ForestData& forest);

inline constexpr double kTimePerQuestion = 24;
inline constexpr double kTimePerModelledByte = 40;
inline constexpr double kTimePerModelledTextBit = 42;
inline constexpr double kTimePerPlainByte = 2;

// To work out a recipe's formula and contexts for `count` values, and with a plain coding all else.
double time_for_recipe(const Recipe& recipe, std::uint32_t count);
double time_for_tables(const TabledFacts& facts);
// Of text that has `size` bytes, and comes to `coded_size` under the text model.
inline double time_for_modelled_text(std::size_t size, std::size_t coded_size) {
  return kTimePerModelledByte * static_cast<double>(size) +
         kTimePerModelledTextBit * 8 * static_cast<double>(coded_size);
}

}  // namespace treepack
