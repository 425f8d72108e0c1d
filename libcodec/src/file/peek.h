// What a block's head says, for the price of reading little more than the head.
#pragma once

#include "block/head.h"
#include "file/file_index.h"

namespace treepack {

// A checksum covers the whole frame, so the result may come from damaged bytes: check the frame
// with `read_frame` before relying on it. Its sections must not be used. Damage that does show is
// reported as `read_frame` would.
//
// A navigable block's head has a checksum of its own. It is checked, and comes with its sections
// and a body that borrows `source`.
Head peek_at_head(const RandomSource& source, const FramePlace& place, const Limits& limits);

}  // namespace treepack
