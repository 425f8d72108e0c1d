// Tells the dialect of a text from its start.
#pragma once

#include "read/scanner.h"

namespace treepack {

// Passes, with a warning, a few lines of prose or remarks above Newick, NEXUS, JSON or a treebank.
void skip_title(Scanner& in);

// The dialects whose first lines could be taken for a title; or none. This and the next two leave
// the scanner where it was.
Dialect dialect_without_title(Scanner& in);
bool may_have_title(Dialect dialect, Scanner& in);
bool has_json_objects(Scanner& in);

// Throws a SyntaxFault that says what to save instead, if the text is a binary model or a text dump
// of XGBoost's. Leaves the scanner where it was.
void refuse_other_xgboost_forms(Scanner& in);

// All dialects of JSON count as one here: `plan_json` tells them apart.
// Moves the scanner. Throws a SyntaxFault if no dialect, or more than one, fits.
Dialect detect_dialect(Scanner& in);

}  // namespace treepack
