#include "read/linked_nodes.h"

#include <unordered_map>

namespace treepack {

RowLinks link_by_parents(Scanner& in, std::span<const Token> ids, std::span<const Token> parents) {
  if (ids.size() >= kMaxNodes) fail(ErrorKind::over_limit, "there are too many nodes");
  TableCells table{std::vector<std::vector<Token>>(2)};
  for (std::uint32_t row = 0; row < ids.size(); ++row) {
    table.row_begins.push_back(ids[row].begin);
    if (ids[row].size > 0) table.columns[0].emplace_back(ids[row]).row = row;
    if (parents[row].size > 0) table.columns[1].emplace_back(parents[row]).row = row;
  }
  return link_rows(in, table, {0, 1});
}

RowLinks link_by_edges(Scanner& in, std::span<const Token> ids, std::span<const Edge> edges,
                       std::vector<std::uint32_t>& edge_rows) {
  std::unordered_map<std::string_view, std::uint32_t> rows_by_id;
  for (std::uint32_t row = 0; row < ids.size(); ++row) {
    if (ids[row].size > 0 && !rows_by_id.emplace(in.text(ids[row]), row).second) {
      throw SyntaxFault(ids[row].begin,
                        "an earlier node has the id " + quoted_excerpt(in.text(ids[row])) + " too");
    }
  }
  const auto row_of = [&](const Token& id) {
    const auto found = rows_by_id.find(in.text(id));
    if (found != rows_by_id.end()) return found->second;
    throw SyntaxFault(id.begin, "no node has the id " + quoted_excerpt(in.text(id)));
  };

  // Linking goes by the order of rows, so they are first put in that of their edges.
  std::vector<std::uint32_t> order;
  std::vector<Token> parents;
  std::vector<bool> has_parent(ids.size());
  for (const Edge& edge : edges) {
    const std::uint32_t child = row_of(edge.child);
    if (has_parent[child] || child == row_of(edge.parent)) {
      throw SyntaxFault(edge.child.begin,
                        "the node " + quoted_excerpt(in.text(edge.child)) +
                            (has_parent[child] ? " has two parents" : " is its own parent"));
    }
    has_parent[child] = true;
    order.push_back(child);
    parents.push_back(edge.parent);
  }
  edge_rows = order;
  for (std::uint32_t row = 0; row < ids.size(); ++row) {
    if (!has_parent[row]) order.push_back(row);
  }
  parents.resize(ids.size());
  std::vector<Token> ordered_ids;
  ordered_ids.reserve(ids.size());
  for (const std::uint32_t row : order) ordered_ids.push_back(ids[row]);

  const RowLinks ordered = link_by_parents(in, ordered_ids, parents);
  RowLinks links = ordered;
  for (std::size_t at = 0; at < order.size(); ++at) {
    links.parents[order[at]] =
        ordered.parents[at] == kNoNode ? kNoNode : order[ordered.parents[at]];
    links.link_sizes[order[at]] = ordered.link_sizes[at];
    links.nodes[order[at]] = ordered.nodes[at];
    links.rows[ordered.nodes[at]] = order[at];
  }
  return links;
}

}  // namespace treepack
