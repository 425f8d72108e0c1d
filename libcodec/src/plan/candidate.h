// A column while its coding is being chosen.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "column/block_so_far.h"

namespace treepack {

class Candidate {
 public:
  Candidate(BlockSoFar& so_far, std::uint32_t number) : so_far_(so_far), number_(number) {}

  BlockSoFar& so_far() const { return so_far_; }
  std::uint32_t number() const { return number_; }
  const Column& column() const { return so_far_.forest().columns[number_]; }

  OwnColumn& own_column(Walk walk = Walk::preorder) {
    std::unique_ptr<OwnColumn>& made = own_columns_[static_cast<std::size_t>(walk)];
    if (!made) made = std::make_unique<OwnColumn>(so_far_, number_, walk);
    return *made;
  }

 private:
  BlockSoFar& so_far_;
  std::uint32_t number_;
  std::array<std::unique_ptr<OwnColumn>, 3> own_columns_;
};

// About `wanted` of the numbers below `count`, in rising order, spread evenly but at no fixed
// stride, which could fall in step with the data.
std::vector<std::uint32_t> spread_sample(std::uint32_t count, std::uint32_t wanted);

// Which values of a column are equal, as a first-use sequence, and how often each occurs.
struct Repetition {
  explicit Repetition(const Column& column);

  // Of the values, those that have occurred before.
  double share() const {
    return 1 - static_cast<double>(counts.size()) / static_cast<double>(ids.size());
  }

  std::vector<std::uint32_t> ids;
  std::vector<std::uint32_t> counts;
};

// How a number would be modelled: the part that adapts, as one symbol, and the bits left raw.
struct NumberClass {
  std::uint64_t symbol = 0;
  unsigned raw_bits = 0;
};
NumberClass classify_literal(const Column& column, std::uint32_t index);
NumberClass classify_residual(const Column& column, std::uint32_t index, double prediction);

}  // namespace treepack
