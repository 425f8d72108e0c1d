#include "arrow_columns.h"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <tuple>

#include "show_cells.h"

namespace treepack::fuzz {
namespace {

using hand::Cells;

// `choose` gives a cell and its text.
template <class Cell, class Choose>
Cells<Cell> choose_cells(Choices& choices, std::size_t count, CellTexts& texts, Choose choose) {
  Cells<Cell> cells(count);
  texts.assign(count, "_");
  for (std::size_t at = 0; at < count; ++at) {
    if (choices.below(5) != 4) std::tie(cells[at], texts[at]) = choose();
  }
  return cells;
}

template <class Number>
ChosenColumn choose_numbers(Choices& choices, std::size_t count, const char* format,
                            CellType type) {
  ChosenColumn column{.type = type};
  column.parts = hand::numbers(format, choose_cells<Number>(choices, count, column.texts, [&] {
                                 const std::uint64_t bits = choices.number(sizeof(Number));
                                 Number number;
                                 std::memcpy(&number, &bits, sizeof(number));
                                 return std::pair(number, show_number(number));
                               }));
  return column;
}

ChosenColumn choose_decimals(Choices& choices, std::size_t count) {
  using Wide = std::array<std::int64_t, 2>;
  const int scale = static_cast<int>(choices.below(40)) - 10;
  ChosenColumn column{.type = CellType::float64};
  const auto cells = choose_cells<Wide>(choices, count, column.texts, [&] {
    const auto digits = static_cast<std::int64_t>(choices.number(choices.below(9)));
    const std::string spelled = std::to_string(digits) + "e" + std::to_string(-scale);
    return std::pair(Wide{digits, digits >> 63},
                     show_number(std::strtod(spelled.c_str(), nullptr)));
  });
  column.parts = hand::numbers("d:38," + std::to_string(scale), cells);
  return column;
}

ChosenColumn choose_strings(Choices& choices, std::size_t count) {
  constexpr const char* kFormats[] = {"u", "U", "vu", "z", "Z", "vz", "w:3"};
  constexpr std::string_view kLetters[] = {"a", "1", "é", "\"", "🌲", {"\0", 1}, "a long word "};
  const std::string format = choices.one_of(kFormats);
  const bool is_text = format.back() == 'u' || format.back() == 'U';
  ChosenColumn column{.type = is_text ? CellType::text : CellType::binary};
  column.parts =
      hand::strings(format, choose_cells<std::string>(choices, count, column.texts, [&] {
                      std::string text(is_text ? "" : choices.bytes(choices.below(16)));
                      for (auto left = is_text ? choices.below(4) : 0; left > 0; --left) {
                        text += choices.one_of(kLetters);
                      }
                      if (format[0] == 'w') text.resize(3);
                      return std::pair(text, "'" + text + "'");
                    }));
  return column;
}

ChosenColumn choose_booleans(Choices& choices, std::size_t count) {
  ChosenColumn column{.type = CellType::boolean};
  column.parts = hand::booleans(choose_cells<bool>(choices, count, column.texts, [&] {
    const bool flag = choices.flag();
    return std::pair(flag, flag ? "true" : "false");
  }));
  return column;
}

ChosenColumn choose_plain(Choices& choices, std::size_t count) {
  switch (choices.below(12)) {
    case 0: return choose_numbers<std::int8_t>(choices, count, "c", CellType::int64);
    case 1: return choose_numbers<std::uint16_t>(choices, count, "S", CellType::int64);
    case 2: return choose_numbers<std::int64_t>(choices, count, "l", CellType::int64);
    case 3: return choose_numbers<std::uint64_t>(choices, count, "L", CellType::uint64);
    case 4: return choose_numbers<float>(choices, count, "f", CellType::float32);
    case 5: return choose_numbers<double>(choices, count, "g", CellType::float64);
    case 6: return choose_decimals(choices, count);
    case 7: return choose_booleans(choices, count);
    case 8: return {hand::nulls(static_cast<std::int64_t>(count)), CellTexts(count, "_")};
    default: return choose_strings(choices, count);
  }
}

void wrap_in_dictionary(Choices& choices, std::size_t count, ChosenColumn& column) {
  const CellTexts values = std::move(column.texts);
  const auto indexes = choose_cells<std::int16_t>(choices, count, column.texts, [&] {
    const auto index = static_cast<std::int16_t>(choices.below(values.size()));
    return std::pair(index, values[index]);
  });
  column.parts = hand::dictionary(hand::numbers("s", indexes), column.parts);
}

// There must be two items for each list.
void wrap_in_lists(Choices& choices, std::size_t count, ChosenColumn& column) {
  constexpr const char* kFormats[] = {"+l", "+L", "+vl", "+vL", "+w:2"};
  const std::string format = choices.one_of(kFormats);
  const bool is_fixed = format == "+w:2";
  const CellTexts items = std::exchange(column.texts, {});
  Cells<std::size_t> sizes;
  for (std::size_t taken = 0; sizes.size() < count;) {
    const bool is_null = choices.below(5) == 4;
    const std::size_t size =
        is_fixed ? 2 : std::min<std::size_t>(is_null ? 0 : choices.below(5), items.size() - taken);
    std::string text = "[";
    for (std::size_t at = 0; at < size; ++at) text += (at > 0 ? " " : "") + items[taken++];
    column.texts.push_back(is_null ? "_" : text + "]");
    sizes.push_back(is_null ? hand::null : std::optional(size));
  }
  column.parts = hand::lists(format, sizes, column.parts);
  ++column.list_depth;
}

}  // namespace

// How many cells each part needs is decided from the outside in, and they are made from the inside.
ChosenColumn choose_column(Choices& choices, std::size_t rows) {
  enum class Kind { plain, dictionary, list };
  struct Layer {
    Kind kind = Kind::plain;
    std::size_t skipped = 0;
    std::size_t count = 0;
  };
  std::vector<Layer> layers;
  for (std::size_t wanted = rows; layers.empty() || layers.back().kind != Kind::plain;) {
    Kind kind = layers.size() < 4 ? static_cast<Kind>(choices.below(3)) : Kind::plain;
    if (kind == Kind::dictionary && !layers.empty() && layers.back().kind == kind)
      kind = Kind::list;
    const std::size_t skipped = choices.below(3);
    layers.push_back({kind, skipped, skipped + wanted});
    wanted = kind == Kind::list ? 2 * (skipped + wanted) : 1 + choices.below(4);
  }
  ChosenColumn column;
  for (auto layer = layers.rbegin(); layer != layers.rend(); ++layer) {
    if (layer->kind == Kind::plain) column = choose_plain(choices, layer->count);
    if (layer->kind == Kind::dictionary) wrap_in_dictionary(choices, layer->count, column);
    if (layer->kind == Kind::list) wrap_in_lists(choices, layer->count, column);
    const auto skipped = static_cast<std::int64_t>(layer->skipped);
    column.parts = hand::after(skipped, column.parts);
    column.texts.erase(column.texts.begin(), column.texts.begin() + skipped);
  }
  return column;
}

}  // namespace treepack::fuzz
