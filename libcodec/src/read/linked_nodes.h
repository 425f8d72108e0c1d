// Makes a forest of nodes that a text lists one by one, and joins by their ids.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "read/table/links.h"

namespace treepack {

// Both are ids, in the source.
struct Edge {
  Token parent;
  Token child;
};

// Row n has ids[n], and its parent has parents[n]. An empty token is none. Children keep the order
// of their rows. Throws as `link_rows` does.
RowLinks link_by_parents(Scanner& in, std::span<const Token> ids, std::span<const Token> parents);

// Children keep the order of their edges. Also throws for an id that no row has, or that two have,
// and for a second parent. `edge_rows` is given the row of each edge's child.
RowLinks link_by_edges(Scanner& in, std::span<const Token> ids, std::span<const Edge> edges,
                       std::vector<std::uint32_t>& edge_rows);

}  // namespace treepack
