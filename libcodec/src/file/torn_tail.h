// Files whose writer stopped part of the way through a stream.
//
// A tail is torn if the file, without any zeros at its end, is the start of a valid file: a dead
// process leaves just such a start, and a loss of power may leave zeros for what never reached the
// disk. Anything else that is wrong is damage, and an error.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "file/file_index.h"
#include "file/trailer.h"
#include "treepack/file.h"

namespace treepack {

struct WholeFrames {
  std::vector<FramePlace> places;
  std::uint64_t end = 0;
  std::optional<StreamLedger> unfinished;  // The last stream, if it has frames and no trailer.

  std::uint64_t trees() const {
    return places.empty() ? 0 : places.back().first_tree + places.back().trees;
  }
};

// Reads only the index of a finished file, and checks every frame of any other.
WholeFrames find_whole_frames(const RandomSource& source, const Limits& limits);

struct Mending {
  std::uint64_t trees = 0;  // In the file.
  std::uint64_t dropped_bytes = 0;
  bool was_torn = false;
};

// Cuts off what follows the frames found, and gives an unfinished stream its trailer.
Mending mend_torn_tail(AppendTarget& file, const WholeFrames& found);

}  // namespace treepack
