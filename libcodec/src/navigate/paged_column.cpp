// Format: navigable.md, "Columns".

#include "navigate/paged_column.h"

#include <algorithm>
#include <utility>

#include "column/integers.h"
#include "column/plain_values.h"
#include "spelling/stored_spelling.h"

namespace treepack {
namespace {

constexpr const char* kFalseLookup = "a column's index does not match its values";

void write_paged_spellings(const Column& column, SectionWriter& out) {
  put_varint(out.section, column.spellings.size());
  if (column.spellings.empty()) return;
  const std::size_t start = out.body.size();
  for (const Spelling& spelling : column.spellings) write_spelling(spelling, column.type, out.body);
  put_varint(out.section, out.body.size() - start);
  out.end_region();
  if (column.spellings.size() == 1) return;
  GroupedArray::write(Words(column.spelling_ids.begin(), column.spelling_ids.end()), out);
}

// Renumbers `words` by the order of their strings.
std::vector<std::string_view> sort_strings(const StringPool& strings, Words& words) {
  std::vector<std::pair<std::string_view, std::uint32_t>> order(strings.size());
  for (std::uint32_t id = 0; id < strings.size(); ++id) order[id] = {strings[id], id};
  std::ranges::sort(order);
  std::vector<std::string_view> sorted(order.size());
  std::vector<std::uint32_t> ranks(order.size());
  for (std::uint32_t rank = 0; rank < order.size(); ++rank) {
    sorted[rank] = order[rank].first;
    ranks[order[rank].second] = rank;
  }
  for (std::uint64_t& word : words) word = ranks[word];
  return sorted;
}

Words rows_by_word(const Words& words, const std::vector<std::uint32_t>& rows) {
  std::vector<std::pair<std::uint64_t, std::uint32_t>> order(words.size());
  for (std::size_t index = 0; index < words.size(); ++index)
    order[index] = {words[index], rows[index]};
  std::ranges::sort(order);
  Words sorted(order.size());
  std::ranges::transform(order, sorted.begin(), [](const auto& entry) { return entry.second; });
  return sorted;
}

}  // namespace

std::string write_paged_column(const Column& column, std::uint32_t row_count, bool with_index,
                               std::string& body) {
  SectionWriter out(body);
  RowSet::write(column, row_count, out);
  write_paged_spellings(column, out);
  if (column.type == Type::decimal) {
    GroupedArray::write(Words(column.exponents.begin(), column.exponents.end()), out);
  }
  Words words = column.words;
  if (column.type == Type::bytes) {
    const std::vector<std::string_view> sorted = sort_strings(column.strings, words);
    GroupedArray::write(words, out);
    SortedStrings::write(sorted, out);
  } else {
    GroupedArray::write(words, out);
  }
  put_byte(out.section, with_index ? 1 : 0);
  if (with_index) GroupedArray::write(rows_by_word(words, column.rows), out);
  return std::move(out.section);
}

PagedColumn::PagedColumn(std::string_view section, const Body& body, const ColumnHeader& header,
                         std::uint32_t row_count, std::uint32_t values)
    : PagedColumn(SectionReader(section, body), header, row_count, values) {}

PagedColumn::PagedColumn(SectionReader in, const ColumnHeader& header, std::uint32_t row_count,
                         std::uint32_t values)
    : type_(header.type), row_count_(row_count), rows_(in, header.list, row_count, values) {
  spelling_count_ = in.below(values + 1ULL, "more spellings than values");
  if (spelling_count_ > 0) {
    spelling_bytes_ = in.varint();
    stored_spellings_ = in.region_of_bytes(spelling_bytes_);
  }
  if (spelling_count_ > 1) spelling_ids_ = GroupedArray(in, values);
  if (type_ == Type::decimal) exponents_ = GroupedArray(in, values);
  words_ = GroupedArray(in, values);
  if (type_ == Type::bytes) strings_ = SortedStrings(in, values);
  const unsigned index = in.byte();
  if (index > 1) fail_unknown("kind of index", index);
  if (index == 1) {
    require(!header.list, "a list has an index");
    index_.emplace(in, values);
  }
  in.finish();
}

const std::vector<Spelling>& PagedColumn::spellings(Budget& budget) const {
  const std::lock_guard lock(mutex_);
  if (spellings_.size() == spelling_count_) return spellings_;
  budget.take_memory(spelling_count_, 2 * sizeof(Spelling));
  budget.take_memory(spelling_bytes_, 2);
  budget.take_work(spelling_bytes_);
  ByteReader in(stored_spellings_.bytes(0, spelling_bytes_));
  std::vector<Spelling> read;
  while (read.size() < spelling_count_) read.push_back(read_spelling(in, type_));
  in.finish();
  return spellings_ = std::move(read);
}

std::uint32_t PagedColumn::spelling_id(std::uint64_t stored) const {
  require(stored < spelling_count_, "a spelling's number is out of range");
  return static_cast<std::uint32_t>(stored);
}

std::uint64_t PagedColumn::checked_word(std::uint64_t stored) const {
  require(type_ != Type::boolean || stored <= 1, "a boolean is neither 0 nor 1");
  require(type_ != Type::float32 || stored <= UINT32_MAX, "a float32 has over 32 bits");
  require(type_ != Type::bytes || stored < strings_.size(), "a string's number is out of range");
  return stored;
}

void PagedColumn::copy_rows(std::uint32_t first, std::uint32_t end, std::uint32_t new_first,
                            Column& to, Budget& budget) const {
  const std::uint32_t first_index = rows_.values_before(first);
  const std::uint32_t end_index = rows_.values_before(end);
  if (first_index >= end_index) return;
  budget.take_memory(end_index - first_index, 2 * Column::kBytesPerValue);
  budget.take_work(end_index - first_index, 16);
  const std::size_t held = to.rows.size();
  rows_.append_rows(first, end, to.rows, budget);
  require(to.rows.size() - held == end_index - first_index, "a block changed while it was read");
  for (std::uint32_t& row : std::span(to.rows).subspan(held)) row += new_first;

  const std::vector<Spelling>* const known = spelling_count_ > 0 ? &spellings(budget) : nullptr;
  std::string text;
  for (std::uint32_t index = first_index; index < end_index; ++index) {
    std::uint64_t word = checked_word(words_[index]);
    if (type_ == Type::bytes) {
      strings_.get(word, text, budget);
      budget.take_memory(text.size() + sizeof(std::uint32_t), 2);
      word = to.strings.intern(text);
    }
    to.words.push_back(word);
    if (type_ == Type::decimal) to.exponents.push_back(to_exponent(exponents_[index]));
    if (known != nullptr) {
      to.append_spelling((*known)[spelling_count_ > 1 ? spelling_id(spelling_ids_[index]) : 0],
                         budget);
    }
  }
}

void PagedColumn::decode(Column& column, Budget& budget) const {
  const std::uint32_t count = words_.size();
  budget.take_memory(count, Column::kBytesPerValue);
  const ScopedMemory scratch(budget, count, 2 * sizeof(std::uint64_t));
  column.rows.reserve(count);
  rows_.append_rows(0, row_count_, column.rows, budget);
  require(column.size() == count, "a column's rows are not as many as its values");
  column.spellings = spellings(budget);
  for (const std::uint64_t id : spelling_ids_.all(budget))
    column.spelling_ids.push_back(spelling_id(id));
  for (const std::uint64_t word : exponents_.all(budget))
    column.exponents.push_back(to_exponent(word));
  column.words = words_.all(budget);
  for (const std::uint64_t word : column.words) checked_word(word);
  if (index_) check_index(column, budget);
  if (type_ != Type::bytes) return;
  column.strings = strings_.all(budget);
  column.renumber_strings();
  require(column.strings.size() == strings_.size(),
          "a dictionary's size is not the number of values used");
}

// Entries that are rows with values, and that rise, are each of those rows once.
void PagedColumn::check_index(const Column& column, Budget& budget) const {
  budget.take_work(column.size(), 32);
  std::optional<std::pair<std::uint64_t, std::uint64_t>> previous;
  for (const std::uint64_t row : index_->all(budget)) {
    require(row < row_count_, kFalseLookup);
    const std::uint32_t index = rows_.values_before(static_cast<std::uint32_t>(row));
    require(index < column.size() && column.rows[index] == row, kFalseLookup);
    const std::pair entry(column.words[index], row);
    require(previous < entry, kFalseLookup);
    previous = entry;
  }
}

void PagedColumn::find(std::uint64_t word, std::uint32_t first, std::uint32_t end,
                       std::vector<std::uint32_t>& rows, Budget& budget) const {
  const auto entry_at = [&](std::uint32_t at) {
    const std::uint64_t row = (*index_)[at];
    require(row < row_count_, kFalseLookup);
    const auto narrow = static_cast<std::uint32_t>(row);
    return std::pair(words_[rows_.values_before(narrow)], narrow);
  };
  // Every string is used, so a string's entries lie within so many places after its number.
  const std::uint32_t size = index_->size();
  const auto low = static_cast<std::uint32_t>(type_ == Type::bytes ? word : 0);
  const std::uint32_t high = type_ == Type::bytes ? low + size - strings_.size() + 1 : size;
  std::uint32_t at = first_not(
      low, high, [&](std::uint32_t each) { return entry_at(each) < std::pair(word, first); });
  for (std::uint32_t least = first; at < high; ++at) {
    const auto [found, row] = entry_at(at);
    if (found != word || row >= end) return;
    require(row >= least, kFalseLookup);
    least = row + 1;
    budget.take_memory(2, sizeof(row));
    budget.take_work(32);
    rows.push_back(row);
  }
}

}  // namespace treepack
