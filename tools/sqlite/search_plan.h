// Turns a query's conditions on treepack_nodes into a plan, and a plan's arguments into a search.
#pragma once

#include <span>

#include "conditions.h"

namespace treepack::sqlite {

enum BlobColumn { kId, kParent, kDepth, kValues, kTree, kPosition, kPacked };

struct Search : Bounds {
  sqlite3_value* blob = nullptr;  // Null if no row can match.
  bool blob_is_literal = false;
};

// The work of xBestIndex.
int choose_plan(sqlite3_index_info& plan);
// Takes what xFilter is given: the plan's number and text, and its arguments.
Search read_plan(int number, const char* text, std::span<sqlite3_value*> arguments);

}  // namespace treepack::sqlite
