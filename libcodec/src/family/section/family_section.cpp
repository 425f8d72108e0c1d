// Format: families.md, "The header".

#include "family/section/family_section.h"

#include <algorithm>

#include "family/section/full_section.h"
#include "family/section/grammar_section.h"

namespace treepack {
namespace {

constexpr unsigned kKindMask = 7;
constexpr unsigned kKeepsMarks = 8;
constexpr unsigned kModeShift = 4;
constexpr unsigned kModes = 3;

// A list of degrees gives its length and leaves out the 0 that it always starts with.
void write_parameters(const FamilyName& family, std::string& out) {
  const bool is_list = family.kind == FamilyKind::degrees;
  if (is_list) put_varint(out, family.parameters.size() - 1);
  for (std::size_t i = is_list ? 1 : 0; i < family.parameters.size(); ++i) {
    put_varint(out, family.parameters[i]);
  }
}

FamilyName read_name(FamilyKind kind, ByteReader& in) {
  constexpr const char* kBad = "a family's parameters are out of range";
  FamilyName family{kind};
  std::uint32_t count = kind == FamilyKind::kary ? 1 : kind == FamilyKind::btree ? 2 : 0;
  if (kind == FamilyKind::degrees) {
    count = in.below(kMaxDegree + 1, kBad);
    family.parameters.push_back(0);
  }
  while (count-- > 0) family.parameters.push_back(in.below(kMaxDegree + 1, kBad));
  require(family.fault() == nullptr, kBad);
  return family;
}

bool is_catalan(FamilyKind kind) {
  return kind == FamilyKind::binary || kind == FamilyKind::ordered;
}

}  // namespace

ShapeSectionStats write_family_section(const Shapes& shapes, const FamilyChoice& choice,
                                       ShapeCoding coding, std::string& out, Order order) {
  const FamilyKind kind = choice.family.kind;
  const std::size_t first_byte = out.size();
  put_byte(out, 0);
  write_parameters(choice.family, out);
  unsigned mode = 0;
  ShapeSectionStats stats;
  if (is_catalan(kind)) {
    stats = write_shape_section(shapes, coding, order, out);
  } else if (kind == FamilyKind::full) {
    stats = write_full_trees(shapes, coding, order, mode, out);
  } else {
    stats = write_grammar_trees(shapes, choice, coding, mode, out);
  }
  out[first_byte] = static_cast<char>(static_cast<unsigned>(kind) |
                                      (choice.uses_marks ? kKeepsMarks : 0) | mode << kModeShift);
  return stats;
}

Shapes read_family_section(std::string_view bytes, unsigned arity, std::uint32_t trees,
                           std::uint32_t nodes, Budget& budget, FamilyChoice* choice,
                           ShapeSectionStats* stats) {
  require(arity <= kMaxArity, "the arity is out of range");
  Budget::check(trees, "trees", std::min<std::uint64_t>(budget.limits().trees, kMaxNodes));
  Budget::check(nodes, "nodes", std::min<std::uint64_t>(budget.limits().nodes, kMaxNodes));
  ByteReader in(bytes);
  const unsigned byte = in.byte();
  const unsigned mode = byte >> kModeShift;
  const auto kind = static_cast<FamilyKind>(byte & kKindMask);
  const bool keeps_marks = (byte & kKeepsMarks) != 0;
  if (mode >= (is_catalan(kind) ? 1 : kModes) || (keeps_marks && kind != FamilyKind::red_black)) {
    fail_unknown("family", byte);
  }
  const FamilyName family = read_name(kind, in);
  const BlockTotals totals{arity, trees, nodes};
  ShapeSectionStats found;
  Shapes shapes;
  if (is_catalan(kind)) {
    require(arity == (kind == FamilyKind::binary ? kBinary : kOrdered),
            "the family does not suit the arity of its block");
    shapes = read_shape_section(in.rest(), arity, trees, nodes, budget, &found);
  } else if (kind == FamilyKind::full) {
    shapes = read_full_trees(in, mode, totals, budget, found);
  } else {
    shapes = read_grammar_trees(in, family, mode, totals, budget, found);
  }
  require(shapes.node_count() == nodes, "the shapes have fewer nodes than the block declares");
  if (!keeps_marks) {
    require(std::ranges::count(shapes.marks, 1) == 0, "a block without marks has a red node");
    shapes.marks = {};
  }
  if (choice != nullptr) *choice = {family.text(), keeps_marks, family, found.index_limit};
  if (stats != nullptr) *stats = found;
  return shapes;
}

}  // namespace treepack
