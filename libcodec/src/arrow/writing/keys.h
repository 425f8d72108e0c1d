// The whole numbers that say where a row is in a forest.
#pragma once

#include <compare>
#include <cstdint>
#include <string>
#include <vector>

#include "arrow/writing/cells.h"
#include "base/flat_map.h"

namespace treepack::writing {

// Null, or any int64 or uint64, since two columns that are compared need not have one type.
struct Key {
  enum class Range : std::uint8_t { null, negative, natural };

  static Key of(std::uint64_t number) { return {Range::natural, number}; }
  static Key of(std::int64_t number) {
    return {number < 0 ? Range::negative : Range::natural, static_cast<std::uint64_t>(number)};
  }

  bool is_null() const { return range == Range::null; }
  std::string text() const;

  auto operator<=>(const Key&) const = default;

  Range range = Range::null;
  std::uint64_t bits = 0;
};

// NaN is null, as pandas makes it. Any other float must be a whole number, and so small that it
// cannot be another one rounded.
Key key_of_float(const Cells& floats, std::uint64_t cell);

inline Key key_at(const Level& column, std::uint64_t cell) {
  cell = column.locate(cell);
  if (cell == Level::kNull) return {};
  const Cells& cells = column.values();
  if (cells.format().kind == CellFormat::Kind::floating) return key_of_float(cells, cell);
  const std::uint64_t word = cells.word(cell);
  const bool is_signed = cells.format().kind == CellFormat::Kind::signed_integer;
  return is_signed ? Key::of(static_cast<std::int64_t>(word)) : Key::of(word);
}

// Keys from one column, none of them null. Those that count up by one take no more memory.
class KeySet {
 public:
  // False if it was there already.
  bool insert(Key key);

 private:
  struct Stretch {
    std::uint64_t first = 0;
    std::uint64_t last = 0;
  };

  std::vector<Stretch> rising_;  // Of the keys that were larger than all before them.
  FlatMap others_;
};

}  // namespace treepack::writing
