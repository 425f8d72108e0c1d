// Packs a text dump of trees so that it unpacks to the very same bytes, or just reads its trees.
//
// Calls share nothing, so any number may run at once.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>

#include "treepack/error.h"
#include "treepack/forest.h"
#include "treepack/io.h"
#include "treepack/limits.h"
#include "treepack/options.h"

namespace treepack {

// What PackOptions::from accepts. Later releases may add to it.
TREEPACK_EXPORT std::span<const std::string_view> dialect_names() noexcept;

// Something odd in the text that did not stop it being packed.
struct Warning {
  std::string message{};     // May quote the input, control characters and all.
  std::uint64_t line = 0;    // From 1; 0 if it is about no one place.
  std::uint64_t column = 0;  // From 1, in characters.
  Remedy remedy = Remedy::none;
};

struct PackOptions : WriteOptions {
  // One of dialect_names(). Empty detects the dialect from the content.
  std::string from{};
  // Keep what cannot be parsed as plain text, with a warning, instead of failing.
  bool lenient = false;
  // The headers of a table's id and parent columns, or such keys of JSON rows. Empty finds them.
  std::string id_column{};
  std::string parent_column{};
  // What the file's readers will allow. A block that needs more is still written, with a warning.
  Limits reader_limits{};
  // Called on the calling thread. May be empty; must not throw.
  std::function<void(const Warning&)> on_warning{};
  // Where a JSON document has its trees, as "data.tree" or "/data/tree", and the key of the array
  // that holds a node's children.
  std::string root_path{};
  std::string children_key{};
};

struct PackSummary {
  std::uint64_t trees = 0;
  std::uint64_t nodes = 0;
  std::string_view dialect{};  // One of dialect_names(), or "none" for text that has no dialect.
};

// Reads `text` to its end and writes one whole stream. Text that cannot be read is a `syntax`
// error with a line and a column. After any error, `packed` may hold the start of a stream.
TREEPACK_EXPORT Result<PackSummary> pack_text(Source& text, Sink& packed,
                                              const PackOptions& options = {}) noexcept;

// Passes `visit` the forests that a Reader would give if `text` were packed, a block at a time and
// on the calling thread, until it returns false. It may keep copies, and must not throw. The
// summary is of the forests passed. Options that only choose a coding, and `reader_limits`, have no
// effect.
TREEPACK_EXPORT Result<PackSummary> read_forests(Source& text,
                                                 const std::function<bool(const Forest&)>& visit,
                                                 const PackOptions& options = {}) noexcept;

}  // namespace treepack
