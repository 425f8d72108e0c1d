// A block as a text reader leaves it: shapes and templates made, values still tokens. Typing them
// is the dearer half of reading, and `finish_draft` can do it on another thread.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "layout/layout.h"
#include "spelling/tokens.h"

namespace treepack {

// Tokens address a block's text with 32 bits.
inline constexpr std::size_t kMaxBlockText = UINT32_MAX;

using FieldId = std::uint32_t;

struct DraftField {
  FieldSpec spec;
  std::vector<Token> tokens;
};

struct BlockDraft : TextTraits {
  // Columns keep the order of their fields. A field with no tokens leaves no column, and its
  // holes show nothing.
  FieldId add_field(FieldSpec spec);
  void add_token(FieldId field, std::uint32_t row, Token token) {
    // Member by member: copying a token whole, just after it was written in parts, stalls.
    Token& added = fields[field].tokens.emplace_back();
    added = {row, token.begin, token.size, token.origin, token.escape};
  }
  // A token for text that is not in this block's source, such as a translated label. It can be
  // added any number of times, to this draft only.
  Token stash(std::string_view value, Escape escape = Escape::none);

  // All that the templates must spell, and what tokens in the source point into.
  std::string text;
  std::string stashed;
  Shapes shapes;
  std::vector<DraftField> fields;

  StringPool templates;
  std::vector<std::uint32_t> node_templates;  // One a node; or none, if no node's is ever shown.
  std::vector<std::uint32_t> tree_templates;  // One a tree; or none, likewise.
  std::string block_template;
};

// Takes the draft's tokens and shapes, and leaves its text.
Block finish_draft(BlockDraft& draft);
// The same, for those who will not need the text back.
ForestData forest_of_draft(BlockDraft& draft);

}  // namespace treepack
