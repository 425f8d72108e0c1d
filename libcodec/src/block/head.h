// Format: blocks.md, "The head".
// A block's payload is a blob, its head, followed by the sections too long to lie in the head.
//
//   head     flags  arity  nodes  shape-coding  section  column-count  columns  [layout]
//   column   number  flags  name  [path]  values  section
//   layout   dialect  text-size  text-checksum  templates
//   section  varint: size * 2, + 1 if its bytes follow here
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/budget.h"
#include "column/blob.h"
#include "layout/layout.h"
#include "navigate/body.h"

namespace treepack {

enum class ShapeForm : std::uint8_t { catalan, family, modelled, clades, navigable };

// Sections borrow from the payload, from `inline_bytes`, or when writing from the caller.
struct Head {
  struct ColumnEntry {
    std::uint32_t number = 0;  // Its place among the block's columns.
    ColumnHeader header;
    std::uint32_t values = 0;
    std::string_view section;
    bool in_head = false;  // Asks the writer to put it there, however long it is.
  };

  unsigned arity = kOrdered;
  std::uint32_t nodes = 0;
  ShapeForm shape_form = ShapeForm::catalan;
  std::string_view shape_section;
  std::vector<ColumnEntry> columns;  // In the order of decoding.
  std::optional<Layout> layout;

  // Set by `read_payload`.
  std::size_t stored_size = 0;
  std::unique_ptr<const std::string> inline_bytes;
  std::unique_ptr<const Body> body;  // Of a navigable block.
};

// For a navigable block, this is only the head's blob.
std::string write_payload(const Head& head, BlobEffort effort);
// Checks the counts against the budget's limits.
Head read_payload(std::string_view payload, std::uint64_t trees, Budget& budget);
// The same from the head's blob alone. Sections that lie outside it are left empty.
Head read_head_alone(std::string_view blob, std::uint64_t trees, Budget& budget);

}  // namespace treepack
