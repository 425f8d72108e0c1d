#include "node_block.h"

#include <algorithm>
#include <string_view>

#include "errors.h"

namespace treepack::sqlite {
namespace {

// SQLite's JSON has no NaN or Infinity, and spells them null and 9e999.
void respell_non_finite(std::string& json) {
  if (json.find("NaN") == std::string::npos && json.find("Infinity") == std::string::npos) return;
  std::string respelled;
  bool in_string = false;
  for (std::string_view rest = json; !rest.empty();) {
    std::size_t taken = in_string && rest[0] == '\\' ? 2 : 1;
    std::string_view spelling = rest.substr(0, taken);
    if (rest[0] == '"') {
      in_string = !in_string;
    } else if (!in_string && rest.starts_with("NaN")) {
      taken = 3;
      spelling = "null";
    } else if (!in_string && rest.starts_with("Infinity")) {
      taken = 8;
      spelling = "9e999";
    }
    respelled += spelling;
    rest.remove_prefix(std::min(taken, rest.size()));
  }
  json = std::move(respelled);
}

}  // namespace

const std::vector<std::uint32_t>& NodeBlock::tree_starts() {
  if (!tree_starts_.empty()) return tree_starts_;
  tree_starts_.resize(forest_.tree_count() + 1);
  for (std::size_t tree = 0; tree < forest_.tree_count(); ++tree) {
    const Node root = forest_.root(tree);
    const auto size = static_cast<std::uint32_t>(root ? root.subtree_size() : 0);
    tree_starts_[tree + 1] = tree_starts_[tree] + size;
  }
  return tree_starts_;
}

std::size_t NodeBlock::tree_start(std::size_t tree) { return tree_starts()[tree]; }

std::size_t NodeBlock::tree_of(Node node) {
  const std::vector<std::uint32_t>& starts = tree_starts();
  const auto after = std::upper_bound(starts.begin(), starts.end(), node.index());
  return static_cast<std::size_t>(after - starts.begin()) - 1;
}

std::size_t NodeBlock::depth_of(Node node) {
  if (depths_.empty()) {
    depths_.resize(forest_.node_count());
    for (std::size_t index = 0; index < depths_.size(); ++index) {
      const Node parent = forest_.node(index).parent();
      if (parent) depths_[index] = depths_[parent.index()] + 1;
    }
  }
  return depths_[node.index()];
}

std::size_t NodeBlock::position_of(Node node) {
  if (forest_.arity() != kOrdered) return node.slot();
  if (positions_.empty()) {
    positions_.resize(forest_.node_count());
    for (std::size_t index = 0; index < positions_.size(); ++index) {
      const Node next = forest_.node(index).next_sibling();
      if (next) positions_[next.index()] = positions_[index] + 1;
    }
  }
  return positions_[node.index()];
}

std::string NodeBlock::values_of(Node node, sqlite3* database) {
  // Respelling shortens a text by less than half, and SQLite checks the result itself.
  Result<std::string> json = json_.values(node.index(), 2 * length_limit(database));
  if (!json) {
    const bool is_too_long = json.error().kind == ErrorKind::buffer_too_small;
    throw Refusal(is_too_long ? too_long(database) : json.error());
  }
  respell_non_finite(*json);
  return *std::move(json);
}

}  // namespace treepack::sqlite
