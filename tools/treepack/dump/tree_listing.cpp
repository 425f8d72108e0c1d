#include "dump/tree_listing.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "base/failure.h"
#include "messages/json_object.h"
#include "messages/report.h"
#include "shape/tree_coder.h"

namespace treepack::cli {
namespace {

// Deeper nodes show their depth as a number, or a ladder's drawing would grow as its square.
constexpr std::size_t kDeepestDrawn = 32;

// Nothing for a tree that has no index, or whose index would cost more than the limits allow.
std::optional<IndexText> index_of(const ShapeView& tree, Order order, const Limits& limits) {
  if (tree.arity != kOrdered && tree.arity != kBinary) return std::nullopt;
  try {
    Budget budget(limits);
    return index_text(tree, order, budget);
  } catch (const Failure& failure) {
    if (failure.error.kind != ErrorKind::over_limit) throw;
    return std::nullopt;
  }
}

std::string in_words(const IndexText& index) {
  return "width " + std::to_string(index.width) + ", index " + index.decimal;
}

void add_index(JsonObject& object, const std::string& prefix,
               const std::optional<IndexText>& index) {
  object.add_json(prefix + "width", index ? std::to_string(index->width) : "null");
  // A string, since most JSON readers would round so large a number.
  object.add_json(prefix + "index", index ? json_string(index->decimal) : "null");
}

bool has_more_children(const NodeVisit& node) { return node.children_seen < node.children; }

}  // namespace

void TreeListing::list(const Block& block, const TreeRange& trees, Order order,
                       const std::string& family, Budget& budget) {
  order_ = order;
  family_.reset();
  if (!family.empty()) family_.emplace(parse_family_name(family), order);
  first_in_block_ = true;
  print(block, trees, budget);
  flush();
}

void TreeListing::print_tree(std::uint32_t tree, std::uint64_t number) {
  const ShapeView shape = shapes().tree(tree);
  const std::optional<IndexText> index = index_of(shape, order_, budget().limits());
  Budget for_family(budget().limits());
  const auto in_family = family_ ? family_->index_text(shape, for_family) : std::nullopt;
  if (!json_) {
    out_ += "  tree " + std::to_string(number) + ": nodes " + std::to_string(shape.node_count());
    out_ += index ? ", " + in_words(*index) : ", no index";
    out_ += in_family ? "; in its family, " + in_words(*in_family) + "\n" : "\n";
    if (draw_) draw(tree);
    return;
  }
  JsonObject object;
  object.add("tree", number).add("nodes", shape.node_count());
  add_index(object, "", index);
  if (family_) add_index(object, "family_", in_family);
  out_ += std::exchange(first_in_block_, false) ? "\n  " : ",\n  ";
  out_ += draw_ ? object.open_array("drawing") : object.text();
  if (!draw_) return;
  draw(tree);
  out_ += "]}";
}

void TreeListing::draw(std::uint32_t tree) {
  walk(
      tree,
      [&](const NodeVisit& visit) {
        const std::string line = branches_to(visit) + printable(caption(visit, tree));
        if (json_) {
          out_.append(visit.is_root() ? "" : ", ").append(json_string(line));
        } else {
          out_.append("    ").append(line) += '\n';
        }
      },
      [](const NodeVisit&) {});
}

std::string TreeListing::branches_to(const NodeVisit& visit) const {
  if (visit.is_root()) return "";
  const std::vector<NodeVisit>& path = ancestors();
  std::string line;
  if (path.size() > kDeepestDrawn) {
    line = "[depth " + std::to_string(path.size()) + "] ";
  } else {
    for (std::size_t at = 0; at + 1 < path.size(); ++at) {
      line += has_more_children(path[at]) ? "│  " : "   ";
    }
  }
  line += has_more_children(path.back()) ? "├─ " : "└─ ";
  if (shapes().arity == kBinary) return line + (visit.slot == 0 ? "L " : "R ");
  return shapes().arity == kOrdered ? line : line + std::to_string(visit.slot) + " ";
}

std::string TreeListing::caption(const NodeVisit& visit, std::uint32_t tree) {
  std::string text = "•";
  for_each_value(visit, tree, [&](const FieldValue& value) {
    text.append(" ").append(values().fields()[value.field].name) += '=';
    put_json(value, text);
  });
  return text;
}

}  // namespace treepack::cli
