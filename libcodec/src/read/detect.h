// Tells the dialect of a text from its start.
#pragma once

#include "read/scanner.h"

namespace treepack {

// Passes, with a warning, a few lines of prose or remarks above Newick, NEXUS, JSON or a treebank.
void skip_title(Scanner& in);

// Throws a SyntaxFault that says what to save instead, if the text is a binary model or a text dump
// of XGBoost's. Leaves the scanner where it was.
void refuse_other_xgboost_forms(Scanner& in);

// XGBoost's dialects count as JSON here: `survey_json` tells them apart.
// Moves the scanner. Throws a SyntaxFault if no dialect, or more than one, fits.
Dialect detect_dialect(Scanner& in);

}  // namespace treepack
