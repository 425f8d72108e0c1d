#include "layout/draft.h"

#include <algorithm>
#include <iterator>

#include "base/checksum.h"
#include "base/failure.h"
#include "base/tabulate.h"
#include "layout/renumbering.h"

namespace treepack {
namespace {

// Gives the block the templates that are in use, numbered by first use.
class TemplateAdopter {
 public:
  TemplateAdopter(const BlockDraft& draft, const Renumbering& columns, Block& block)
      : program_(draft.templates, draft.fields.size()),
        columns_(columns),
        numbers_(program_.size(), kNoValue),
        block_(block) {}

  std::uint32_t adopt(std::uint32_t id) {
    if (numbers_[id] == kNoValue) {
      numbers_[id] = block_.layout->templates.add(renumbered(program_[id].steps, columns_));
    }
    return numbers_[id];
  }

  // Returns the new column's number. None is needed if every row has template 0.
  std::uint32_t add_column(const std::vector<std::uint32_t>& ids, Scope scope) {
    Column column;
    static_cast<ColumnHeader&>(column) = {{"", Type::uint64, scope}, true};
    column.words = tabulate<std::uint64_t>(ids.size(), [&](std::size_t row) {
      return numbers_[ids[row]] != kNoValue ? numbers_[ids[row]] : adopt(ids[row]);
    });
    if (std::ranges::all_of(column.words, [](std::uint64_t word) { return word == 0; })) {
      return kNoColumn;
    }
    column.rows = tabulate<std::uint32_t>(ids.size(), [](std::size_t row) { return row; });
    block_.forest.columns.push_back(std::move(column));
    return static_cast<std::uint32_t>(block_.forest.columns.size() - 1);
  }

 private:
  Program program_;
  const Renumbering& columns_;
  std::vector<std::uint32_t> numbers_;
  Block& block_;
};

// Returns the columns that each field became.
Renumbering type_fields(BlockDraft& draft, ForestData& forest) {
  if (draft.text.size() > kMaxBlockText) {
    fail(ErrorKind::over_limit, "a block has more than 4 GiB of text");
  }
  forest.shapes = std::move(draft.shapes);
  Renumbering columns;
  // They come last, since templates have no holes for them.
  std::vector<Column> notes;
  for (DraftField& field : draft.fields) {
    const auto first = static_cast<std::uint32_t>(forest.columns.size());
    for (Column& column :
         columns_from_tokens(field.spec, std::move(field.tokens), {draft.text, draft.stashed})) {
      (column.hidden && !field.spec.hidden ? notes : forest.columns).push_back(std::move(column));
    }
    columns.push_back({first, static_cast<std::uint32_t>(forest.columns.size())});
  }
  std::ranges::move(notes, std::back_inserter(forest.columns));
  return columns;
}

}  // namespace

FieldId BlockDraft::add_field(FieldSpec spec) {
  fields.push_back({std::move(spec), {}});
  return static_cast<FieldId>(fields.size() - 1);
}

Token BlockDraft::stash(std::string_view value, Escape escape) {
  if (value.size() > kMaxBlockText - stashed.size()) {
    fail(ErrorKind::over_limit, "a block has more than 4 GiB of values");
  }
  Token token = Token::in_source(stashed.size(), stashed.size() + value.size(), escape);
  token.origin = Token::Origin::stash;
  stashed += value;
  return token;
}

ForestData forest_of_draft(BlockDraft& draft) {
  draft.node_templates = std::vector<std::uint32_t>();
  ForestData forest;
  type_fields(draft, forest);
  return forest;
}

Block finish_draft(BlockDraft& draft) {
  // In steps: if an initialiser throws, g++ 12 destroys an earlier nested one twice.
  Block block;
  block.layout = Layout{static_cast<const TextTraits&>(draft)};
  const Renumbering columns = type_fields(draft, block.forest);
  Layout& layout = *block.layout;
  const std::uint32_t block_template = draft.templates.add(draft.block_template);
  TemplateAdopter adopter(draft, columns, block);
  layout.tree_template_column = adopter.add_column(draft.tree_templates, Scope::tree);
  layout.node_template_column = adopter.add_column(draft.node_templates, Scope::node);
  adopter.adopt(block_template);
  draft.node_templates = std::vector<std::uint32_t>();
  layout.text_size = draft.text.size();
  layout.text_checksum = checksum(draft.text);
  return block;
}

}  // namespace treepack
