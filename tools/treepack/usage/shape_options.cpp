#include "usage/shape_options.h"

#include <algorithm>
#include <utility>

#include "failure.h"
#include "messages/report.h"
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

Family open_family(const std::string& name, const Limits& limits) {
  Result<Family> family = Family::named(name, limits);
  if (family || family.error().kind != ErrorKind::misuse) return take(std::move(family));
  const std::string kind = name.substr(0, name.find(':'));
  const std::vector<std::string> kinds = choices_of(family_names());
  if (std::ranges::count(kinds, kind) > 0) throw UsageError{family.error().message};
  if (kind == "increasing")
    throw UsageError{"increasing trees have labels, so can only be counted"};
  const std::string hint = suggestion(kind, kinds);
  throw UsageError{"unknown family '" + name + "'" +
                   (hint.empty() ? std::string("; use ") + kFamilyHelp : hint)};
}

Family ShapeOptions::open() const {
  Family opened = open_family(family, limits());
  if (order.empty()) return opened;
  const Status ordered = opened.set_order(order_named(order));
  if (!ordered && ordered.error().kind == ErrorKind::misuse)
    throw UsageError{ordered.error().message};
  take(ordered);
  return opened;
}

Notation ShapeOptions::notation_for(const Family& opened) const {
  const std::vector<std::string> names = notation_names();
  const auto chosen = static_cast<Notation>(std::ranges::find(names, notation) - names.begin());
  if (chosen != Notation::shape && !to.empty() && to != "shape") {
    throw UsageError{"--notation and --to name different formats"};
  }
  if (chosen >= Notation::cipher && opened.arity() != kBinary && opened.arity() != kOrdered) {
    throw UsageError{"--notation " + notation + " is for binary and ordered trees only"};
  }
  if (opened.has_colors() && chosen != Notation::shape) {
    throw UsageError{"--notation " + notation + " cannot show the colours of " + family + " trees"};
  }
  return chosen;
}

ShapeFormat ShapeOptions::format_for(const Family& opened) const {
  const auto warn = [](std::string_view message) {
    report_warning("", {.message = std::string(message)});
  };
  return {notation_for(opened), to, warn};
}

Limits ShapeOptions::limits() const {
  Limits limits;
  limits.nodes = std::uint64_t{1} << 25;
  limits.memory = parse_size("--memory-limit", memory_limit.value_or("2G"));
  limits.work = std::uint64_t{1} << 37;
  return limits;
}

}  // namespace treepack::cli
