// The container's own fields, named and placed for `dump`.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "block/block.h"
#include "file/frame.h"

namespace treepack::cli {

using Fields = std::vector<BlockReport::Field>;

std::string_view name_of(FrameKind kind);

// `header` has been checked.
Fields stream_header_fields(std::string_view header, std::uint64_t offset);
// Every byte of the frame. `payload` is a block's own fields, and empty for other kinds.
Fields frame_fields(const Frame& frame, const Fields& payload);

}  // namespace treepack::cli
