#include "plan/tradeoff.h"

#include <algorithm>
#include <cmath>

#include "base/flat_map.h"
#include "plan/candidate.h"

namespace treepack {
namespace {

// In a block of the usual size, a hundredth of the packed size is worth this long. A short file has
// the allowance of a whole block, since nobody waits for its few milliseconds.
constexpr double kTimeForAHundredth = 1e6;
constexpr double kUsualInputSize = 4 << 20;

}  // namespace

Tradeoff::Tradeoff(double packed_size, std::uint64_t input_size)
    : packed_size_(packed_size),
      bytes_per_nanosecond_(packed_size / 100 / kTimeForAHundredth * kUsualInputSize /
                            static_cast<double>(std::max<std::uint64_t>(input_size, 1))) {}

double Tradeoff::bytes_for(double time) const {
  // A fifth of the block is its margin over a general compressor, and so is worth three times as
  // long.
  const double bytes = std::abs(time) * bytes_per_nanosecond_;
  return std::copysign(std::min(bytes, std::max(packed_size_ / 5, bytes / 3)), time);
}

double guess_packed_size(const ForestData& forest) {
  double bits = forest.shapes.node_count() / 8.0;
  for (const Column& column : forest.columns) {
    bits += 1.5 * static_cast<double>(column.strings.all_bytes().size());
    // Values that differ throughout a sample are mostly noise; the rest mostly follow from
    // something.
    const std::vector<std::uint32_t> sample = spread_sample(column.size(), 64);
    FlatMap seen;
    double raw_bits = 0;
    for (const std::uint32_t index : sample) {
      const std::uint32_t known = seen.size();
      if (seen.number(column.words[index]) == known)
        raw_bits += classify_literal(column, index).raw_bits;
    }
    if (!sample.empty())
      bits += 0.7 * raw_bits * column.size() / static_cast<double>(sample.size());
  }
  return bits / 8;
}

double time_for_recipe(const Recipe& recipe, std::uint32_t count) {
  constexpr double kTimePerValue = 3;
  constexpr double kTimePerLine = 3;
  constexpr double kTimePerOperand = 9;
  constexpr double kTimeToWalk = 15;
  double each = kTimePerValue + (recipe.walk == Walk::preorder ? 0 : kTimeToWalk);
  for (const FormulaLine& line : recipe.formula) {
    each += line.kind == FormulaLine::Kind::operand ? kTimePerOperand + kTimePerLine : kTimePerLine;
  }
  // The tabled coding works out few of its keys, and counts them itself.
  if (recipe.coding == ValueCoding::tabled) return each * count;
  for (const Context& context : recipe.contexts)
    each += kTimePerOperand * static_cast<double>(context.size());
  return each * count;
}

double time_for_tables(const TabledFacts& facts) {
  constexpr double kTimePerNumber = 6;
  constexpr double kTimePerKey = 22;
  constexpr double kTimePerBookEntry = 2 * kTimePerQuestion;
  return kTimePerNumber * static_cast<double>(facts.numbers) +
         kTimePerKey * static_cast<double>(facts.keyed_numbers) +
         kTimePerBookEntry * static_cast<double>(facts.book_entries);
}

}  // namespace treepack
