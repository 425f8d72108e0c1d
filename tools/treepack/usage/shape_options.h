// The arguments that rank, unrank, count, list and random share.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "command.h"
#include "treepack/family.h"
#include "treepack/shape.h"

namespace treepack::cli {

inline constexpr const char* kFamilyHelp =
    "binary, ordered, full, kary:K, degrees:0,2,3 (any list), avl, red-black or btree:A,B";
inline constexpr const char* kSizeHelp = "The number of nodes; for btree, of leaves";

// Throws UsageError.
Family open_family(const std::string& name, const Limits& limits = {});

// The methods that interpret the arguments throw UsageError.
struct ShapeOptions {
  // FAMILY and N.
  void declare_family_and_size(std::vector<Option>& options);
  void declare_family_flag(std::vector<Option>& options);
  void declare_order(std::vector<Option>& options);
  void declare_notation(std::vector<Option>& options, bool for_output);
  void declare_format(std::vector<Option>& options);
  void declare_memory_limit(std::vector<Option>& options);

  // In the order that was asked for.
  Family open() const;
  // Both check that the notation can show the family's trees.
  Notation notation_for(const Family& opened) const;
  ShapeFormat format_for(const Family& opened) const;
  // For one tree, or one count.
  Limits limits() const;

  std::string family = "binary";
  std::optional<std::uint64_t> size;
  std::string order;  // Empty for the family's own.
  std::string notation = "shape";
  std::string to;  // Empty for shape text in the notation.
  std::optional<std::string> memory_limit;
};

}  // namespace treepack::cli
