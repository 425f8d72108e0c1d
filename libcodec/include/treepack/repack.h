// Writing a packed file again, at another level or block size.
//
// The trees keep their order, numbers and values, the text is the same, and so is the metadata.
// Values that were read from text take the types that packing gives to blocks of the new size.
//
// Calls share nothing, so any number may run at once. Each holds only a few blocks at a time, and
// reports to a ProgressScope.
#pragma once

#include <cstdint>

#include "treepack/error.h"
#include "treepack/io.h"
#include "treepack/limits.h"
#include "treepack/options.h"

namespace treepack {

struct RepackOptions {
  WriteOptions write{};
  // For the blocks that are read, and for those that are written.
  Limits limits{};
};

struct RepackSummary {
  std::uint64_t trees = 0;
  std::uint64_t blocks_before = 0;
  std::uint64_t blocks_after = 0;
  std::uint64_t bytes_before = 0;
  std::uint64_t bytes_after = 0;
  // Blocks that ended early only because `mix_columns` was not set.
  std::uint64_t column_changes = 0;
};

// Fails as `verify_file` would if `packed` is damaged or unfinished. After an error, `copy` may
// hold the start of a file.
TREEPACK_EXPORT Result<RepackSummary> repack(Source& packed, Sink& copy,
                                             const RepackOptions& options = {}) noexcept;

// Replaces the file, or the one that a symbolic link leads to, once the new one is durable and has
// been read back. Whatever happens, the path names a whole file with all the trees. Readers that
// are open keep the old one.
//
// It takes an appender's lock, so whichever of the two comes second gets an `io` error. So does a
// file that has several hard links, or whose owner and permissions cannot be kept.
TREEPACK_EXPORT Result<RepackSummary> repack_file(const char* path,
                                                  const RepackOptions& options = {}) noexcept;

}  // namespace treepack
