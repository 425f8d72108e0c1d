// Turns text of any dialect into the drafts of its blocks.
#pragma once

#include "layout/layout.h"
#include "read/scanner.h"
#include "treepack/pack_text.h"

namespace treepack {

// Calls `on_draft` for each block in turn; empty text has none. Returns the dialect.
Dialect read_text(Source& text, const PackOptions& options, const DraftCallback& on_draft);

}  // namespace treepack
