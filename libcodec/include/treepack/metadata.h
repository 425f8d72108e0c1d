// The host's own keys and values, which a file keeps beside its trees. A Writer or an Appender sets
// them, and the readers and `describe_file` give them back.
//
// Calls share nothing, so any number may run at once.
#pragma once

#include <functional>
#include <map>
#include <string>

#include "treepack/error.h"
#include "treepack/io.h"
#include "treepack/limits.h"

namespace treepack {

// Keys and values are any bytes, and a key has the last value that it was given. Together they must
// fit in `Limits::memory`, at 128 bytes more for each key.
using FileMetadata = std::map<std::string, std::string, std::less<>>;

// Reads `source` to its end and checks every checksum, but decodes no trees.
TREEPACK_EXPORT Result<FileMetadata> read_metadata(Source& source,
                                                   const Limits& limits = {}) noexcept;

}  // namespace treepack
