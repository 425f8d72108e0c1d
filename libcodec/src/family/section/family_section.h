// Format: families.md, "The header".
// The shapes of a block whose trees all belong to one family:
//
//   family      a byte: the FamilyKind in bits 0-2, whether marks are kept in bit 3, and a mode in
//               bits 4-5
//   parameters  the numbers in the family's name
//   trees       for `binary` and `ordered`, a shape section; else see full_section.h and
//               grammar_section.h
//
// format-spec/families.md is the normative text.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "base/budget.h"
#include "family/definition.h"
#include "shape/shape_section.h"

namespace treepack {

struct FamilyChoice {
  std::string name;
  // The section holds Shapes::marks, and reading it restores them.
  bool uses_marks = false;
  FamilyName family;
  // The largest size that ShapeCoding::automatic gives an exact index.
  std::uint32_t automatic_limit = 0;
};

// The narrowest family that every tree of the block fits, if it is smaller than the Catalan form.
// Linear time, and cheap when nothing fits. `full` may have ordered trees with three-way roots.
std::optional<FamilyChoice> find_family(const Shapes& shapes);

// For a family the user named. Fails with `syntax` naming the tree, the node and the rule it
// breaks; an unknown name is `misuse`. Empty trees pass, and trees without marks are all black.
FamilyChoice require_family(const Shapes& shapes, std::string_view name,
                            std::uint64_t first_tree_number);

// ShapeCoding::index fails with `over_limit` for trees too large for it, and ShapeCoding::natural
// means the linear-time coding. Only `binary`, `ordered` and `full` have more than one order.
ShapeSectionStats write_family_section(const Shapes& shapes, const FamilyChoice& choice,
                                       ShapeCoding coding, std::string& out,
                                       Order order = Order::preorder);

// `bytes` must be the whole section.
Shapes read_family_section(std::string_view bytes, unsigned arity, std::uint32_t trees,
                           std::uint32_t nodes, Budget& budget, FamilyChoice* choice = nullptr,
                           ShapeSectionStats* stats = nullptr);

}  // namespace treepack
