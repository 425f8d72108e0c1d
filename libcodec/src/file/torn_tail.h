// Files whose writer stopped part of the way through a stream.
//
// A tail is torn if the file, without any zeros at its end, is the start of a valid file: a dead
// process leaves just such a start, and a loss of power may leave zeros for what never reached the
// disk. Anything else that is wrong is damage: an error, unless it lies in the unsynced tail.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "file/file_index.h"
#include "file/trailer.h"
#include "treepack/file.h"

namespace treepack {

struct WholeFrames {
  std::vector<FramePlace> places;
  std::uint64_t end = 0;
  std::optional<StreamLedger> unfinished;  // The last stream, if it has frames and no trailer.
  bool tail_is_damaged = false;  // What follows `end` is more than a tear, and may hold trees.

  std::uint64_t trees() const { return trees_in(places); }
};

// Reads only the index of a finished file, and checks every frame of any other.
WholeFrames find_whole_frames(const RandomSource& source, const Limits& limits);

// The same, but a finished file's last stream is checked too: a writer that went on after a hole in
// it would put its trees where no reader of streams could reach them.
WholeFrames find_frames_to_append_to(const RandomSource& source, const Limits& limits);

struct Mending {
  std::uint64_t trees = 0;  // In the file.
  std::uint64_t dropped_bytes = 0;
  bool was_torn = false;
  std::string tail_copy;
};

// Cuts off what follows the frames found, once it has been set aside if it is damaged. Then gives
// an unfinished stream its trailer, and syncs.
Mending mend_torn_tail(AppendTarget& file, const WholeFrames& found);

}  // namespace treepack
