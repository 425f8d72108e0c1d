#include "usage/shape_options.h"

#include <algorithm>

#include "family/family_set.h"
#include "shape/notation.h"
#include "usage/shared_options.h"
#include "usage/suggest.h"

namespace treepack::cli {
namespace {

// In the order of the enumeration.
std::vector<std::string> notation_names() {
  return {"shape", "bits", "inversion", "cipher", "codeword", "combination", "tableau"};
}

}  // namespace

void ShapeOptions::declare_family_and_size(std::vector<Option>& options) {
  options.push_back({"FAMILY", "", kFamilyHelp, &family, {}, true});
  options.push_back({"N", "", kSizeHelp, &size, {}, true});
}

void ShapeOptions::declare_family_flag(std::vector<Option>& options) {
  options.push_back({"--family", "F", std::string(kFamilyHelp) + " (default: binary)", &family});
}

void ShapeOptions::declare_order(std::vector<Option>& options) {
  options.push_back(
      order_option(order, "How binary, ordered and full shapes are numbered (default: preorder)"));
}

void ShapeOptions::declare_notation(std::vector<Option>& options, bool for_output) {
  std::vector<std::string> names = notation_names();
  if (!for_output) names.pop_back();
  options.push_back(
      {"--notation", "NAME", "How a shape is written (default: shape)", &notation, names});
}

void ShapeOptions::declare_format(std::vector<Option>& options) {
  options.push_back({"--to", "FORMAT", "Write another format", &to, choices_of(format_names())});
}

void ShapeOptions::declare_memory_limit(std::vector<Option>& options) {
  options.push_back(
      {"--memory-limit", "SIZE", "Refuse work that needs more (default: 2G)", &memory_limit});
}

FamilyName parse_family(const std::string& family) {
  const auto name = guarded([&] { return parse_family_name(family); });
  if (name) return *name;
  const std::string kind = family.substr(0, family.find(':'));
  const std::vector<std::string> kinds(kFamilyKindNames.begin(), kFamilyKindNames.end());
  if (std::ranges::count(kinds, kind) > 0) throw UsageError{name.error().message};
  if (kind == "increasing")
    throw UsageError{"increasing trees have labels, so can only be counted"};
  const std::string hint = suggestion(kind, kinds);
  throw UsageError{"unknown family '" + family + "'" +
                   (hint.empty() ? std::string("; use ") + kFamilyHelp : hint)};
}

std::unique_ptr<ShapeSet> ShapeOptions::open_set() const {
  const FamilyName name = family_name();
  if (!has_orders(name) && !order.empty() && order != "split") {
    throw UsageError{name.text() + " trees are numbered in split order only"};
  }
  return make_family_set(name, order_named(order));
}

Notation ShapeOptions::notation_for(unsigned arity, bool has_marks) const {
  const std::vector<std::string> names = notation_names();
  const auto chosen = static_cast<Notation>(std::ranges::find(names, notation) - names.begin());
  if (chosen != Notation::shape && !to.empty() && to != "shape") {
    throw UsageError{"--notation and --to name different formats"};
  }
  if (!notation_fits(chosen, arity)) {
    throw UsageError{"--notation " + notation + " is for binary and ordered trees only"};
  }
  if (has_marks && chosen != Notation::shape) {
    throw UsageError{"--notation " + notation + " cannot show the colours of " + family + " trees"};
  }
  return chosen;
}

Limits ShapeOptions::limits() const {
  Limits limits;
  limits.nodes = std::uint64_t{1} << 25;
  limits.memory = parse_size("--memory-limit", memory_limit.value_or("2G"));
  limits.work = std::uint64_t{1} << 37;
  return limits;
}

std::uint32_t checked_size(std::uint64_t size, Budget& budget) {
  // The tree itself and its text.
  constexpr std::uint64_t kBytesPerNode = 16;
  Budget::check(size, "nodes", std::min<std::uint64_t>(budget.limits().nodes, kMaxNodes));
  budget.take_memory(size, kBytesPerNode);
  return static_cast<std::uint32_t>(size);
}

}  // namespace treepack::cli
