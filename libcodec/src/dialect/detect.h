// Tells the dialect of a text from its start.
#pragma once

#include "dialect/scanner.h"

namespace treepack {

// XGBoost's dialects count as JSON here: `survey_json` tells them apart.
// Moves the scanner. Throws a SyntaxFault if no dialect, or more than one, fits.
Dialect detect_dialect(Scanner& in);

}  // namespace treepack
