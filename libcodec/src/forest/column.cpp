#include "forest/column.h"

#include <algorithm>
#include <bit>
#include <numeric>

namespace treepack {
namespace {

template <class Item>
void permute(std::vector<Item>& items, const std::vector<std::uint32_t>& order) {
  if (items.empty()) return;
  std::vector<Item> moved(items.size());
  for (std::size_t at = 0; at < order.size(); ++at) moved[at] = items[order[at]];
  items = std::move(moved);
}

}  // namespace

Value Column::value(std::uint32_t index) const {
  const std::uint64_t word = words[index];
  switch (type) {
    case Type::boolean: return word != 0;
    case Type::int64: return static_cast<std::int64_t>(word);
    case Type::uint64: return word;
    case Type::float32: return std::bit_cast<float>(static_cast<std::uint32_t>(word));
    case Type::float64: return std::bit_cast<double>(word);
    case Type::decimal: return Decimal{static_cast<std::int64_t>(word), exponents[index]};
    case Type::bytes: return strings[word];
  }
  return {};
}

std::uint32_t Column::find(std::uint32_t row) const {
  const auto found = std::lower_bound(rows.begin(), rows.end(), row);
  if (found == rows.end() || *found != row) return kNoValue;
  return static_cast<std::uint32_t>(found - rows.begin());
}

void Column::append(std::uint32_t row, const Value& value) {
  std::uint64_t word = 0;
  switch (type) {
    case Type::boolean: word = std::get<bool>(value) ? 1 : 0; break;
    case Type::int64: word = static_cast<std::uint64_t>(std::get<std::int64_t>(value)); break;
    case Type::uint64: word = std::get<std::uint64_t>(value); break;
    case Type::float32: word = std::bit_cast<std::uint32_t>(std::get<float>(value)); break;
    case Type::float64: word = std::bit_cast<std::uint64_t>(std::get<double>(value)); break;
    case Type::decimal:
      word = static_cast<std::uint64_t>(std::get<Decimal>(value).digits);
      exponents.push_back(static_cast<std::int16_t>(std::get<Decimal>(value).exponent));
      break;
    case Type::bytes: word = strings.intern(std::get<std::string_view>(value)); break;
  }
  rows.push_back(row);
  words.push_back(word);
}

void Column::append_spelling(const Spelling& spelling, Budget& budget) {
  // The usual spellings come early, and a search of them all could take quadratic time.
  constexpr std::size_t kMostCompared = 8;
  const auto known = std::span(spellings).first(std::min(spellings.size(), kMostCompared));
  const auto found = std::ranges::find(known, spelling);
  budget.take_work(spelling.text.size() + 1, kMostCompared);
  spelling_ids.push_back(
      static_cast<std::uint32_t>(found != known.end() ? found - known.begin() : spellings.size()));
  if (found != known.end()) return;
  budget.take_memory(2 * sizeof(Spelling) + spelling.text.size());
  spellings.push_back(spelling);
}

void Column::append_value(const Column& from, std::uint32_t index, std::uint32_t row,
                          Budget& budget) {
  const std::size_t held = strings.all_bytes().size();
  const std::size_t size = type == Type::bytes ? from.strings[from.words[index]].size() : 0;
  budget.take_work(size + 8);
  budget.take_memory(size + kBytesPerValue, 2);
  append(row, from.value(index));
  if (strings.all_bytes().size() == held) budget.return_memory(2 * size);
  if (const Spelling* const spelling = from.spelling(index)) append_spelling(*spelling, budget);
}

void Column::append_rows(const Column& from, std::uint32_t first, std::uint32_t end,
                         std::uint32_t new_first, Budget& budget) {
  auto index =
      static_cast<std::uint32_t>(std::ranges::lower_bound(from.rows, first) - from.rows.begin());
  for (; index < from.size() && from.rows[index] < end; ++index) {
    append_value(from, index, from.rows[index] - first + new_first, budget);
  }
}

void Column::renumber_strings() {
  StringPool renumbered;
  std::vector<std::uint32_t> numbers(strings.size(), kNoValue);
  for (std::uint64_t& word : words) {
    if (numbers[word] == kNoValue) numbers[word] = renumbered.add(strings[word]);
    word = numbers[word];
  }
  strings = std::move(renumbered);
}

void Column::sort_by_row() {
  if (std::is_sorted(rows.begin(), rows.end())) return;
  std::vector<std::uint32_t> order(size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](std::uint32_t a, std::uint32_t b) { return rows[a] < rows[b]; });
  permute(rows, order);
  permute(words, order);
  permute(exponents, order);
  permute(spelling_ids, order);
  if (type == Type::bytes) renumber_strings();
}

}  // namespace treepack
