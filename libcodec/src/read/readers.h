// The readers. Each takes a scanner that stands after any byte-order mark, and hands over drafts
// for all of its text, or throws a SyntaxFault.
#pragma once

#include "read/json/json_survey.h"
#include "read/scanner.h"

namespace treepack {

void read_newick(Scanner& in);
void read_nexus(Scanner& in);
// Also reads XGBoost's dumps, if that is the draft's dialect.
void read_json(Scanner& in, JsonNesting nesting);
void read_shape_text(Scanner& in);
void read_brackets(Scanner& in);
void read_table(Scanner& in);
void read_lightgbm(Scanner& in);
void read_xgboost(Scanner& in);

}  // namespace treepack
