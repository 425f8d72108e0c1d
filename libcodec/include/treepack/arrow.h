// Tables to and from any program that speaks Apache Arrow's C interface. No Arrow library is
// linked.
//
// What is exported belongs to the receiver, who must release it, from any thread. After an error
// there is nothing to release.
#pragma once

#include <cstdint>
#include <string_view>

#include "treepack/array.h"
#include "treepack/arrow_abi.h"
#include "treepack/error.h"
#include "treepack/io.h"
#include "treepack/limits.h"
#include "treepack/options.h"
#include "treepack/table.h"

namespace treepack {

// A struct of the scan's columns. Any arity is in its metadata, as "treepack.arity".
TREEPACK_EXPORT Status export_schema(const TableScan& scan, ArrowSchema& schema) noexcept;
// A batch for each block. Nothing is copied.
TREEPACK_EXPORT Status export_stream(TableScan scan, ArrowArrayStream& stream) noexcept;
TREEPACK_EXPORT Status export_array(const Array& array, std::string_view name, ArrowSchema& schema,
                                    ArrowArray& exported) noexcept;

struct WriteTableOptions : WriteOptions {
  // What the file's readers will allow. A block that needs more is still written.
  Limits reader_limits{};
};

struct WriteTableSummary {
  std::uint64_t trees = 0;
  std::uint64_t nodes = 0;
  Status readable{};  // As from `Writer::readable`.
};

// Writes one whole stream from a table of nodes, which has `tree`, `node` and `parent`, and perhaps
// a table of `trees`. It reads them to the end, and releases them whatever happens. A table that is
// not a forest, or has a type that cannot be stored, is `misuse`, and the message names the row or
// the column. After any error, `packed` may hold the start of a stream.
TREEPACK_EXPORT Result<WriteTableSummary> write_table(
    ArrowArrayStream& nodes, ArrowArrayStream* trees, Sink& packed,
    const WriteTableOptions& options = {}) noexcept;

}  // namespace treepack
