// Restores the text that a file was packed from, or writes its trees in another format.
//
// Calls share nothing, so any number may run at once.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "treepack/error.h"
#include "treepack/io.h"
#include "treepack/limits.h"

namespace treepack {

// What UnpackOptions::to accepts. Later releases may add to it.
TREEPACK_EXPORT std::span<const std::string_view> format_names() noexcept;

// Trees counted from 0 through the whole file, chosen as by a slice in Python.
struct TreeSlice {
  std::optional<std::int64_t> start{};
  std::optional<std::int64_t> stop{};
  std::int64_t step = 1;

  bool operator==(const TreeSlice&) const = default;
};

struct UnpackOptions {
  // One of format_names(). Empty gives the source's own text, or JSON for trees that had none.
  std::string to{};
  // Without `to`, the step must be positive, and the source one whose trees stand apart, such as
  // Newick or JSON Lines; anything else is `misuse`.
  TreeSlice trees{};
  // In CSV, put an apostrophe before text that a spreadsheet would run as a formula.
  bool guard_formulas = true;
  Limits limits{};
  // Blocks decoded at once, each within `limits`. The bytes written do not depend on it.
  unsigned threads = 1;
  // Told once of each thing that the format cannot hold, on the calling thread. The message may
  // quote the input, control characters and all. May be empty; must not throw.
  std::function<void(std::string_view)> on_warning{};
  // With `to`: write only the values of these names, of nodes or of trees, and decode no others. A
  // name that the file lacks is `misuse`, which `unpack_text` finds only at the file's end. Where
  // only the trees written are known to lack it, there is a warning instead.
  std::optional<std::vector<std::string>> columns{};
};

struct UnpackSummary {
  std::uint64_t trees = 0;  // Those written.
};

// Reads `packed` to its end, a block at a time. CSV, NEXUS and slices with a negative number need
// to look ahead, so for them all of `packed` is held in memory, within `limits.memory`.
// After an error, `text` may hold the start of the output.
TREEPACK_EXPORT Result<UnpackSummary> unpack_text(Source& packed, Sink& text,
                                                  const UnpackOptions& options = {}) noexcept;

// The same, but never holds the file, and reads only the blocks that the slice needs.
TREEPACK_EXPORT Result<UnpackSummary> unpack_text_by_index(
    const RandomSource& packed, Sink& text, const UnpackOptions& options = {}) noexcept;

}  // namespace treepack
