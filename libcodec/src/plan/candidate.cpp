#include "plan/candidate.h"

#include <bit>

#include "base/bits.h"
#include "base/word_numbers.h"
#include "forest/arithmetic.h"

namespace treepack {
namespace {

// Trailing zeros are free only where they are too many to be chance.
unsigned noise_in(std::uint64_t bits, unsigned width) {
  const auto zeros = static_cast<unsigned>(std::countr_zero(bits | std::uint64_t{1} << width));
  return zeros >= 4 ? width - zeros : width;
}

NumberClass classify_integer(std::uint64_t word) {
  const bool negative = word >> 63 != 0;
  const std::uint64_t size = negative ? 0 - word : word;
  const unsigned width = bit_length(size) <= 5 ? 0 : bit_length(size) - 2;
  return {((size >> width) * 64 + width) * 2 + (negative ? 1 : 0), noise_in(size, width)};
}

}  // namespace

std::vector<std::uint32_t> spread_sample(std::uint32_t count, std::uint32_t wanted) {
  const std::uint32_t stride = std::max(count / wanted, 1U);
  std::vector<std::uint32_t> sample;
  for (std::uint32_t start = 0; start + stride <= count; start += stride) {
    sample.push_back(start + static_cast<std::uint32_t>(mix(0, start) % stride));
  }
  return sample;
}

Repetition::Repetition(const Column& column) : ids(column.size()) {
  WordNumbers numbers(column.type == Type::bytes ? 0 : column.size());
  for (std::uint32_t index = 0; index < column.size(); ++index) {
    const std::uint64_t word = column.words[index];
    ids[index] =
        column.type == Type::bytes
            ? static_cast<std::uint32_t>(word)
            : numbers.number(word + (static_cast<std::uint64_t>(exponent_of(column, index)) << 48));
    if (ids[index] == counts.size()) counts.push_back(0);
    ++counts[ids[index]];
  }
}

NumberClass classify_literal(const Column& column, std::uint32_t index) {
  const std::uint64_t word = column.words[index];
  if (column.type == Type::bytes) return {};
  if (column.type == Type::float32) return {word >> 22, noise_in(word, 22)};
  if (column.type == Type::float64) return {word >> 51, noise_in(word, 51)};
  NumberClass found = classify_integer(word);
  found.symbol += static_cast<std::uint64_t>(exponent_of(column, index)) << 16;
  return found;
}

NumberClass classify_residual(const Column& column, std::uint32_t index, double prediction) {
  return classify_integer(to_ordinal(column.type, column.words[index]) -
                          nearest_ordinal(column.type, prediction, exponent_of(column, index)));
}

}  // namespace treepack
