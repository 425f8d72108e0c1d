// Chooses the bins of a tabled sequence: narrow where numbers crowd, and wide where they are even.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "tabled/code_book.h"
#include "tabled/tabled_writer.h"

namespace treepack {

struct Binning {
  std::vector<Bin> bins;
  std::vector<std::uint8_t> symbols;  // Each number's bin.
};

// There must be a number. Nothing if they span more octaves and tags than there can be bins.
std::optional<Binning> choose_bins(const TabledNumbers& numbers);

}  // namespace treepack
