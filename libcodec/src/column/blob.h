// Format: blocks.md, "Blobs".
// A run of bytes, stored raw or compressed.
//
//   varint  size * 4 + coding     0 raw, 1 Zstandard, 2 the text model
//   varint  stored size           unless raw
//   bytes
#pragma once

#include <string>
#include <string_view>

#include "base/budget.h"
#include "base/bytes.h"

namespace treepack {

enum class BlobEffort { none, quick, thorough, modelled };

void write_blob(std::string_view bytes, BlobEffort effort, std::string& out);
std::string read_blob(ByteReader& in, Budget& budget);

// The bytes that a blob takes in all, from its first `kLongestBlobStart`, or all if it has fewer.
inline constexpr std::size_t kLongestBlobStart = 20;
std::uint64_t stored_blob_size(std::string_view start);

}  // namespace treepack
