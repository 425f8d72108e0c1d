// Spells the names in TAXLABELS and TRANSLATE from the first tree's leaves, so that they are stored
// once.
#pragma once

#include <optional>
#include <vector>

#include "layout/draft.h"

namespace treepack {

// The source of one command, which lies before the draft's first tree.
struct TaxonListing {
  struct Entry {
    std::optional<Token> key;  // In TRANSLATE.
    Token name;
  };

  std::size_t begin = 0;  // Just after the command's own word.
  std::vector<Entry> entries{};
};

// For a draft that is complete. Does nothing unless that is likely to save bytes.
void spell_from_leaves(const TaxonListing& listing, FieldId labels, FieldId keys,
                       BlockDraft& draft);

}  // namespace treepack
