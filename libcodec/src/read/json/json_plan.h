// Decides which dialect a JSON text is, where its trees are, and how they nest.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "read/json/json_path.h"
#include "read/json/json_rows.h"
#include "read/json/json_survey.h"

namespace treepack {

struct JsonPlan {
  Dialect dialect = Dialect::json;
  JsonNesting nesting = JsonNesting::members;
  // Where the trees are. Without it, each document or each element of one is a tree.
  std::optional<JsonPath> root{};
  std::string children_key{};  // Empty for "children", in any letter case.
  std::unique_ptr<JsonRows> rows{};
};

// `named` is a dialect of JSON, or none. Leaves the scanner where it was, unless it throws a
// SyntaxFault because the text does not have what the options or the dialect ask for.
JsonPlan plan_json(Scanner& in, Dialect named);

}  // namespace treepack
