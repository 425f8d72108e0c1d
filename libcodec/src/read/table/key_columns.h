// Chooses a table's id and parent columns, from the options, the headers and the data.
#pragma once

#include "read/table/cells.h"

namespace treepack {

struct KeyColumns {
  std::size_t id = 0;
  std::size_t parent = 0;
  bool is_guess = false;  // Neither the options nor the headers name the parents.
};

// Throws a SyntaxFault, naming the options, if there is no pair or no best one.
KeyColumns choose_key_columns(Scanner& in, const TableHeader& header, const TableCells& table);

}  // namespace treepack
