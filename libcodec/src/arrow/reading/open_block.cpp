#include "arrow/reading/open_block.h"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

#include "arrow/notes.h"
#include "base/failure.h"
#include "convert/value_table.h"
#include "spelling/tokens.h"

namespace treepack {

bool has_true_float32(const std::optional<Layout>& layout) {
  return !layout || layout->dialect == Dialect::xgboost || layout->dialect == Dialect::xgboost_dump;
}

bool has_json_text(const Block& block) {
  return std::ranges::any_of(block.forest.columns, [](const Column& column) {
    return column.hidden && is_json_marker(column.name);
  });
}

OpenBlock::OpenBlock(FetchedBlock fetched, const Limits& limits)
    : fetched_(std::move(fetched)), budget_(limits) {
  if (const auto* const frame = std::get_if<std::shared_ptr<const Frame>>(&fetched_)) {
    block_ = &decoder_.emplace(**frame, budget_).block();
  } else {
    block_ = std::get<std::shared_ptr<const Block>>(fetched_).get();
  }
}

void OpenBlock::decode(std::uint32_t column) {
  if (decoder_) decoder_->decode(column);
}

std::uint32_t OpenBlock::field_named(Scope scope, std::string_view column_name) {
  const auto [found, is_new] = field_numbers_[static_cast<int>(scope)].try_emplace(
      field_name(column_name), static_cast<std::uint32_t>(fields_.size()));
  if (is_new) fields_.push_back({found->first, scope});
  return found->second;
}

const std::vector<OpenBlock::Field>& OpenBlock::fields() {
  if (std::exchange(has_fields_, true)) return fields_;
  const std::vector<Column>& columns = block_->forest.columns;
  const std::vector<bool> for_json = needed_for_json(columns);
  for (std::uint32_t number = 0; number < columns.size(); ++number) {
    if (for_json[number]) decode(number);
    own_strands_.push_back({&columns[number]});
  }
  const auto add_as = [&](std::string_view name, const Column& column) {
    const std::uint32_t field = field_named(column.scope, name);
    fields_[field].columns.push_back(static_cast<std::uint32_t>(&column - columns.data()));
  };
  for (const Scope scope : {Scope::node, Scope::tree}) {
    const FieldNamer namer{[&](const Column& column) { add_as(column.name, column); },
                           [&](std::string_view name) { return field_named(scope, name); }};
    expand_columns(shapes(), columns, scope, Maps::apart, namer, json_, budget_);
  }
  for (const Column& column : columns) {
    if (column.hidden && column.name.starts_with(kBlankNote) && column.type == Type::boolean &&
        !column.list) {
      add_as(std::string_view(column.name).substr(kBlankNote.size()), column);
    }
  }
  add_json_strands();
  return fields_;
}

void OpenBlock::add_json_strands() {
  // With the tokens and the column that each passes through.
  budget_.take_memory(json_.size(), 96);
  budget_.take_work(json_.size(), 64);
  std::vector<std::uint32_t> order(json_.size());
  std::iota(order.begin(), order.end(), 0);
  const auto group_of = [&](std::uint32_t item) {
    return std::tuple(json_[item].field, json_[item].path_size, json_[item].type == Type::bytes);
  };
  std::ranges::stable_sort(order, {}, group_of);
  for (auto first = order.begin(); first != order.end();) {
    const auto last = std::ranges::upper_bound(first, order.end(), group_of(*first), {}, group_of);
    add_json_strand({first, last});
    first = last;
  }
}

// Types the items as a reader would have, had they had columns of their own.
void OpenBlock::add_json_strand(std::span<const std::uint32_t> items) {
  const JsonValues::Item& first = json_[items[0]];
  std::string text;
  std::vector<Token> tokens;
  for (const std::uint32_t item : items) {
    tokens.push_back(Token::in_source(text.size(), text.size() + json_.text(item).size()));
    tokens.back().row = item;
    text += json_.text(item);
  }
  const FieldSpec spec{.scope = first.scope,
                       .reading = first.type == Type::bytes ? Reading::text : Reading::guess,
                       .path = std::vector<std::uint32_t>(first.path_size)};
  for (Column& typed : columns_from_tokens(spec, std::move(tokens), {text})) {
    if (typed.hidden) {
      fields_[first.field].has_wide_integers_in_json = true;
      continue;
    }
    budget_.take_memory(sizeof(Column) + sizeof(Strand) + typed.strings.all_bytes().size(), 2);
    Column& column = json_columns_.emplace_back(std::move(typed));
    fields_[first.field].from_json.push_back({&column, &json_, column.rows});
    for (std::uint32_t& row : column.rows) row = json_[row].row;
  }
}

const OpenBlock::Field* OpenBlock::find_field(Scope scope, const std::string& name) {
  fields();
  const auto& numbers = field_numbers_[static_cast<int>(scope)];
  const auto found = numbers.find(name);
  return found == numbers.end() ? nullptr : &fields_[found->second];
}

std::vector<const Strand*> OpenBlock::strands(Scope scope, const std::string& name) {
  std::vector<const Strand*> strands;
  const Field* const field = find_field(scope, name);
  if (field == nullptr) return strands;
  for (const std::uint32_t column : field->columns) {
    decode(column);
    if (own_strands_[column].column->size() > 0) strands.push_back(&own_strands_[column]);
  }
  for (const Strand& strand : field->from_json) strands.push_back(&strand);
  return strands;
}

void OpenBlock::stop_decoding() {
  if (!decoder_) return;
  // The columns stay where they are, so the strands stay valid.
  decoded_ = std::move(*decoder_).finish();
  block_ = &decoded_;
  decoder_.reset();
  fetched_ = {};
}

void OpenBlock::drop(Scope scope, const std::string& name) {
  const Field* const field = find_field(scope, name);
  if (field == nullptr || block_ != &decoded_) return;
  for (const std::uint32_t number : field->columns) {
    Column dropped;
    std::swap(dropped, decoded_.forest.columns[number]);
    budget_.return_memory(dropped.size() * (sizeof(std::uint32_t) + sizeof(std::uint64_t)));
  }
}

}  // namespace treepack
