#include "layout/draft.h"

#include <algorithm>
#include <iterator>

#include "base/checksum.h"
#include "base/failure.h"
#include "base/tabulate.h"
#include "layout/program.h"

namespace treepack {
namespace {

using Kind = Step::Kind;

// Field f became the columns from first_columns[f] up to first_columns[f + 1].
using FirstColumns = std::vector<std::uint32_t>;

// A row has a value in at most one of a field's columns, so a hole for each shows the right one.
void put_simple_step(const Step& step, const FirstColumns& first_columns, TemplateWriter& out) {
  if (step.kind == Kind::literal) return out.literal(step.text);
  if (step.kind == Kind::mirror) return out.mirror();
  if (step.kind == Kind::whitespace) return out.whitespace(static_cast<Whitespace>(step.option));
  const std::uint32_t first = first_columns[step.number];
  const std::uint32_t last = first_columns[step.number + 1];
  if (step.kind == Kind::related && first == last) return out.literal(step.text);
  for (std::uint32_t column = first; column < last; ++column) {
    if (step.kind == Kind::value) out.value(column);
    if (step.kind == Kind::list) out.list(column, step.text);
    if (step.kind == Kind::related)
      out.related(column, static_cast<Relative>(step.option), step.text);
  }
}

std::string with_columns(std::span<const Step> steps, const FirstColumns& first_columns) {
  std::string bytes;
  TemplateWriter out(bytes);
  for (std::size_t at = 0; at < steps.size(); at += 1 + steps[at].body_size) {
    const Step& step = steps[at];
    const auto put_body = [&] {
      for (const Step& inner : steps.subspan(at + 1, step.body_size)) {
        put_simple_step(inner, first_columns, out);
      }
    };
    if (step.kind == Kind::children) {
      out.begin_children();
      put_body();
      out.end_children(step.number);
    } else if (step.kind != Kind::each) {
      put_simple_step(step, first_columns, out);
    } else if (first_columns[step.number] != first_columns[step.number + 1]) {
      out.begin_each(first_columns[step.number], step.option != 0, step.text);
      put_body();
      out.end_each();
    }
  }
  return bytes;
}

// Gives the block the templates that are in use, numbered by first use.
class TemplateAdopter {
 public:
  TemplateAdopter(const BlockDraft& draft, const FirstColumns& first_columns, Block& block)
      : program_(draft.templates, draft.fields.size()),
        first_columns_(first_columns),
        numbers_(program_.size(), kNoValue),
        block_(block) {}

  std::uint32_t adopt(std::uint32_t id) {
    if (numbers_[id] == kNoValue) {
      numbers_[id] = block_.layout->templates.add(with_columns(program_[id].steps, first_columns_));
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
  const FirstColumns& first_columns_;
  std::vector<std::uint32_t> numbers_;
  Block& block_;
};

FirstColumns type_fields(BlockDraft& draft, ForestData& forest) {
  if (draft.text.size() > kMaxBlockText) {
    fail(ErrorKind::over_limit, "a block has more than 4 GiB of text");
  }
  forest.shapes = std::move(draft.shapes);
  FirstColumns first_columns{0};
  // They come last, since templates have no holes for them.
  std::vector<Column> notes;
  for (DraftField& field : draft.fields) {
    for (Column& column :
         columns_from_tokens(field.spec, std::move(field.tokens), {draft.text, draft.stashed})) {
      (column.hidden && !field.spec.hidden ? notes : forest.columns).push_back(std::move(column));
    }
    first_columns.push_back(static_cast<std::uint32_t>(forest.columns.size()));
  }
  std::ranges::move(notes, std::back_inserter(forest.columns));
  return first_columns;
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
  const FirstColumns first_columns = type_fields(draft, block.forest);
  Layout& layout = *block.layout;
  const std::uint32_t block_template = draft.templates.add(draft.block_template);
  TemplateAdopter adopter(draft, first_columns, block);
  layout.tree_template_column = adopter.add_column(draft.tree_templates, Scope::tree);
  layout.node_template_column = adopter.add_column(draft.node_templates, Scope::node);
  adopter.adopt(block_template);
  draft.node_templates = std::vector<std::uint32_t>();
  layout.text_size = draft.text.size();
  layout.text_checksum = checksum(draft.text);
  return block;
}

}  // namespace treepack
