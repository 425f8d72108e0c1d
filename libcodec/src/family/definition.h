// Format: families.md, "Grammars".
// A family as a declaration. Counting, membership, ranking, sampling and coding all follow from it.
//
// Every subtree has a sort and, in a layered family, a height. A production says what a node may
// look like; together the productions are the family's equations. They must be unambiguous: no
// node may fit two.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "shape/shapes.h"

namespace treepack {

// The most children that `degrees` or `btree` can name.
inline constexpr std::uint32_t kMaxDegree = 4096;

// The values are stored in files.
enum class FamilyKind : std::uint8_t {
  binary,
  ordered,
  full,
  kary,
  degrees,
  avl,
  red_black,
  btree
};

inline constexpr std::array<std::string_view, 8> kFamilyKindNames = {
    "binary", "ordered", "full", "kary", "degrees", "avl", "red-black", "btree"};

struct FamilyName {
  FamilyKind kind = FamilyKind::binary;
  std::vector<std::uint32_t> parameters;

  // What is wrong with the parameters, or null.
  const char* fault() const;
  std::string text() const;
  bool operator==(const FamilyName&) const = default;
};

// Fails with `misuse`.
FamilyName parse_family_name(std::string_view text);

// Sorts are bits, so that a set of them is a mask. The empty tree is plain and has height 0.
using Sorts = std::uint8_t;
inline constexpr Sorts kPlain = 1;

struct ChildRule {
  Sorts sorts = kPlain;
  std::uint8_t drop = 0;  // How much lower than its parent the child is.
};

struct Production {
  std::uint32_t positions = 0;
  ChildRule first;
  ChildRule later;
  Sorts sort = kPlain;
  std::uint8_t mark = 0;
};

// How an error message words each way of not fitting; each completes "node 7 ...".
struct RuleTexts {
  std::string positions;
  std::string sort;
  std::string height;
  std::string root;
};

struct Definition {
  // With a fixed number of positions a position may hold the empty tree; kOrdered has none.
  unsigned arity = kOrdered;
  // In order of `positions`. A family that is not layered has the plain sort only.
  std::vector<Production> productions;
  Sorts root_sorts = kPlain;
  bool layered = false;
  bool sized_by_leaves = false;
  bool has_marks = false;
  // About log2(count) / size for large sizes. It guides estimates only.
  double bits_per_size = 2;
  RuleTexts rules;
};

bool is_layered(const FamilyName& name);

// Requires a name without a fault, and not `ordered`, which has infinitely many productions.
Definition define_family(const FamilyName& name);

}  // namespace treepack
