// The arguments that rank, unrank, count, list and random share.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/budget.h"
#include "command.h"
#include "family/definition.h"
#include "shape/shape_set.h"
#include "treepack/shape.h"

namespace treepack::cli {

inline constexpr const char* kFamilyHelp =
    "binary, ordered, full, kary:K, degrees:0,2,3 (any list), avl, red-black or btree:A,B";
inline constexpr const char* kSizeHelp = "The number of nodes; for btree, of leaves";

// Throws UsageError.
FamilyName parse_family(const std::string& family);

// The methods that interpret the arguments throw UsageError.
struct ShapeOptions {
  // FAMILY and N.
  void declare_family_and_size(std::vector<Option>& options);
  void declare_family_flag(std::vector<Option>& options);
  void declare_order(std::vector<Option>& options);
  void declare_notation(std::vector<Option>& options, bool for_output);
  void declare_format(std::vector<Option>& options);
  void declare_memory_limit(std::vector<Option>& options);

  FamilyName family_name() const { return parse_family(family); }
  std::unique_ptr<ShapeSet> open_set() const;
  // Checks that the notation can show trees of this kind.
  Notation notation_for(unsigned arity, bool has_marks) const;
  // For one tree, or one count.
  Limits limits() const;

  std::string family = "binary";
  std::optional<std::uint64_t> size;
  std::string order;  // Empty for the family's own.
  std::string notation = "shape";
  std::string to;  // Empty for shape text in the notation.
  std::optional<std::string> memory_limit;
};

// Fails with `over_limit` unless one tree of this size may be held.
std::uint32_t checked_size(std::uint64_t size, Budget& budget);

}  // namespace treepack::cli
