// Looks ahead at the first trees of a JSON text to see how it nests them.
#pragma once

#include <cstdint>

#include "read/json/json_cursor.h"
#include "read/scanner.h"

namespace treepack {

enum class JsonNesting : std::uint8_t {
  children,  // Nodes are in arrays named "children".
  sides,     // Nodes are under "left" and "right".
  members,   // Every object is a node.
  none,      // Only roots are nodes.
};

struct JsonSurvey {
  JsonNesting nesting = JsonNesting::members;
  Dialect dialect = Dialect::json;  // Or one of XGBoost's.
};

// Leaves the scanner where it was. A fault in the text only ends the survey.
JsonSurvey survey_json(Scanner& in);

// Whether an array of trees starts here, after any blanks. Leaves the scanner where it was.
bool starts_array_of_trees(Scanner& in);

}  // namespace treepack
