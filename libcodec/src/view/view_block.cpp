#include "view/view_block.h"

#include <algorithm>
#include <utility>

#include "arrow/notes.h"
#include "arrow/reading/cell_text.h"
#include "base/checksum.h"
#include "base/unicode.h"
#include "convert/value_table.h"
#include "spelling/number_text.h"
#include "view/plain_columns.h"

namespace treepack {
namespace {

// The word that a number spelled as `text` would have in a column that a writer indexes.
std::optional<std::uint64_t> word_spelled(std::string_view text, Type type) {
  for (const char point : {'.', ','}) {
    const std::optional<NumberText> number = scan_number(text, point);
    if (!number) continue;
    const bool is_float = type == Type::float32 || type == Type::float64;
    return is_float ? nearest_float(text, *number, type) : number->word();
  }
  return std::nullopt;
}

}  // namespace

ViewBlock::Stored ViewBlock::fetch(const BlockStore& store, std::size_t number) {
  std::optional<Head> head = store.navigable_head(number);
  const auto marks_json = [](const Head::ColumnEntry& entry) {
    return entry.header.hidden && is_json_marker(entry.header.name);
  };
  if (head && std::ranges::none_of(head->columns, marks_json)) return *std::move(head);
  return store.fetch(number);
}

ViewBlock::ViewBlock(const BlockStore& store, std::size_t number, Stored stored)
    : place_(store.places()[number]) {
  locating_at(place_.offset, [&] {
    if (Head* const head = std::get_if<Head>(&stored)) return open_in_place(std::move(*head));
    decode(std::get<FetchedBlock>(std::move(stored)), store.limits());
  });
  const std::vector<Column>& columns = block_->forest.columns;
  for (std::uint32_t column = 0; column < columns.size(); ++column) {
    std::string_view name = columns[column].name;
    if (columns[column].hidden) {
      if (!name.starts_with(kBlankNote)) continue;
      name.remove_prefix(kBlankNote.size());
    }
    columns_by_name_[static_cast<int>(columns[column].scope)][field_name(name)].push_back(column);
  }
}

void ViewBlock::open_in_place(Head head) {
  head_ = std::move(head);
  const auto trees = static_cast<std::uint32_t>(place_.trees);
  shapes_.emplace(head_.shape_section, *head_.body, head_.arity, trees, head_.nodes);
  own_block_.layout = traits_only(head_.layout);
  own_block_.forest.shapes.arity = head_.arity;
  std::ranges::sort(head_.columns, {}, &Head::ColumnEntry::number);
  for (const Head::ColumnEntry& entry : head_.columns) {
    static_cast<ColumnHeader&>(own_block_.forest.columns.emplace_back()) = entry.header;
    paged_.emplace_back(entry.section, *head_.body, entry.header,
                        entry.header.scope == Scope::node ? head_.nodes : trees, entry.values);
  }
  block_ = &own_block_;
}

void ViewBlock::decode(FetchedBlock fetched, const Limits& limits) {
  OpenBlock& opened = decoded_.emplace(std::move(fetched), limits);
  const std::vector<Column>& columns = opened.block().forest.columns;
  for (std::uint32_t column = 0; column < columns.size(); ++column) {
    if (!columns[column].hidden || !columns[column].name.empty()) opened.decode(column);
  }
  opened.fields();
  opened.stop_decoding();
  const Shapes& shapes = opened.shapes();
  opened.budget().take_memory(shapes.node_count(), 2);
  std::string body;
  const std::string section = write_navigable_shapes(shapes, body);
  put_body(body, decoded_body_);
  head_.body = Body::of_payload("", decoded_body_);
  shapes_.emplace(section, *head_.body, shapes.arity, shapes.tree_count(), shapes.node_count());
  block_ = &opened.block();
  if (!has_json_text(*block_)) return;
  own_block_ = with_plain_columns(opened);
  block_ = &own_block_;
  decoded_.reset();
}

std::span<const std::uint32_t> ViewBlock::columns_named(Scope scope,
                                                        const std::string& name) const {
  const auto& by_name = columns_by_name_[static_cast<int>(scope)];
  const auto found = by_name.find(name);
  if (found == by_name.end()) return {};
  return found->second;
}

std::vector<std::uint32_t> ViewBlock::scalar_columns(const std::string& name) const {
  std::vector<std::uint32_t> found;
  for (const std::uint32_t number : columns_named(Scope::node, name)) {
    const Column& column = block_->forest.columns[number];
    if (!column.hidden && !column.list && column.path.empty()) found.push_back(number);
  }
  return found;
}

void ViewBlock::copy_rows(std::uint32_t column, std::uint32_t first, std::uint32_t end,
                          std::uint32_t new_first, Column& to, Budget& budget) const {
  if (!paged_.empty()) return paged_[column].copy_rows(first, end, new_first, to, budget);
  to.append_rows(block_->forest.columns[column], first, end, new_first, budget);
}

const std::vector<std::uint64_t>& ViewBlock::hashed_rows(std::uint32_t column,
                                                         Budget& budget) const {
  const std::lock_guard lock(mutex_);
  if (const auto found = hashed_rows_.find(column); found != hashed_rows_.end())
    return found->second;
  Column read;
  const Column* values = &block_->forest.columns[column];
  if (!paged_.empty()) {
    read = *values;
    paged_[column].decode(read, budget);
    values = &read;
  }
  const Column texts = as_valid_text(*values, block_->layout.has_value(), budget);
  std::vector<std::uint32_t> hashes(texts.strings.size());
  for (std::uint32_t id = 0; id < hashes.size(); ++id) hashes[id] = checksum(texts.strings[id]);
  budget.take_memory(values->size(), sizeof(std::uint64_t));
  budget.take_work(values->size(), 32);
  std::vector<std::uint64_t> hashed(values->size());
  for (std::uint32_t index = 0; index < values->size(); ++index) {
    hashed[index] = std::uint64_t{hashes[texts.words[index]]} << 32 | values->rows[index];
  }
  std::ranges::sort(hashed);
  return hashed_rows_[column] = std::move(hashed);
}

void ViewBlock::find_in_column(std::uint32_t column, std::string_view text, std::uint32_t first,
                               std::uint32_t end, std::vector<std::uint32_t>& rows,
                               Budget& budget) const {
  const ColumnHeader& header = block_->forest.columns[column];
  std::vector<std::uint32_t> likely;
  if (!paged_.empty() && paged_[column].has_index()) {
    const PagedColumn& paged = paged_[column];
    if (header.type == Type::bytes) {
      const auto look_up = [&](std::string_view bytes) {
        if (const auto word = paged.word_of(bytes, budget))
          paged.find(*word, first, end, rows, budget);
      };
      look_up(text);
      // Bytes that are not UTF-8 read as Windows-1252.
      std::string narrow;
      if (put_windows1252(narrow, text) && !is_utf8(narrow)) look_up(narrow);
      return;
    }
    if (const auto word = word_spelled(text, header.type))
      paged.find(*word, first, end, likely, budget);
  } else {
    const std::vector<std::uint64_t>& hashed = hashed_rows(column, budget);
    const std::uint64_t key = std::uint64_t{checksum(text)} << 32;
    likely.assign(std::ranges::lower_bound(hashed, key | first),
                  std::ranges::lower_bound(hashed, key | end));
  }
  Column values;
  values.type = header.type;
  for (const std::uint32_t row : likely) copy_rows(column, row, row + 1, row, values, budget);
  const Column texts = as_valid_text(values, block_->layout.has_value(), budget);
  for (std::uint32_t index = 0; index < values.size(); ++index) {
    if (texts.strings[texts.words[index]] == text) rows.push_back(values.rows[index]);
  }
}

std::vector<std::uint32_t> ViewBlock::find(const std::string& name, std::string_view text,
                                           std::uint32_t first, std::uint32_t end,
                                           Budget& budget) const {
  std::vector<std::uint32_t> rows;
  for (const std::uint32_t column : scalar_columns(name)) {
    find_in_column(column, text, first, end, rows, budget);
  }
  std::ranges::sort(rows);
  rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
  return rows;
}

}  // namespace treepack
