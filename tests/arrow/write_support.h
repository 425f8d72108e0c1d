// What the tests of `write_table` share.
#pragma once

#include <algorithm>
#include <numeric>
#include <string>
#include <vector>

#include "hand_table.h"
#include "support.h"
#include "treepack/stream.h"

namespace treepack::hand {

using Ids = Cells<std::int64_t>;

inline Table table_of(const Ids& trees, const Ids& nodes, const Ids& parents,
                      std::vector<Field> others = {}) {
  others.insert(
      others.begin(),
      {{"tree", integers(trees)}, {"node", integers(nodes)}, {"parent", integers(parents)}});
  return Table(std::move(others));
}

// One tree, with a root and its leaves, whose column "x" has these cells.
inline Table star_of(const Parts& cells) {
  const auto rows = static_cast<std::size_t>(cells[0].length);
  Ids nodes(rows);
  std::iota(nodes.begin(), nodes.end(), 0);
  Ids parents(rows, 0);
  parents[0] = null;
  return table_of(Ids(rows, 0), nodes, parents, {{"x", cells}});
}

// Checks that all that was handed over is released, whatever happens.
inline Result<std::string> try_write(Table nodes, std::optional<Table> trees = {},
                                     const WriteTableOptions& options = {}) {
  std::string file;
  StringSink sink(file);
  const auto summary =
      write_table(nodes.stream(), trees ? &trees->stream() : nullptr, sink, options);
  CHECK(nodes.unreleased == 0);
  if (trees) CHECK(trees->unreleased == 0);
  if (!summary) return summary.error();
  return file;
}

inline std::string written(Table nodes, std::optional<Table> trees = {},
                           const WriteTableOptions& options = {}) {
  return unwrap(try_write(std::move(nodes), std::move(trees), options));
}

// The message of a `misuse`.
inline std::string refusal(Table nodes, std::optional<Table> trees = {}) {
  const Result<std::string> file = try_write(std::move(nodes), std::move(trees));
  if (file) return "accepted";
  CHECK(file.error().kind == ErrorKind::misuse);
  return file.error().message;
}

inline std::string converted(std::string_view file, const std::string& format) {
  MemorySource source(file);
  std::string text;
  StringSink sink(text);
  unwrap(unpack_text(source, sink, {.to = format}));
  return text;
}

inline std::vector<Forest> blocks_of(std::string_view file) {
  MemorySource source(file);
  Reader reader = unwrap(Reader::create(source));
  std::vector<Forest> blocks;
  while (const std::optional<Forest> block = unwrap(reader.next())) blocks.push_back(*block);
  return blocks;
}

inline WriteTableOptions with_block_size(std::uint64_t size) {
  WriteTableOptions options;
  options.block_size = size;
  return options;
}

}  // namespace treepack::hand
