#include "join.h"

#include <array>

#include "arrays.h"

namespace treepack::python {
namespace {

// In the order of CellType. These are the formats that the library exports.
constexpr std::array kFormats{"b", "i", "l", "L", "f", "g", "u", "z"};

template <class Piece, class Visit>
void for_each_row(const std::vector<Piece>& pieces, const Visit& visit) {
  for (const Piece& piece : pieces) {
    for (std::size_t row = 0; row < piece.size(); ++row) visit(piece, row);
  }
}

template <class Piece, class Test>
std::string bitmap_of(const std::vector<Piece>& pieces, const Test& test) {
  std::string bits;
  std::size_t place = 0;
  for_each_row(pieces, [&](const Piece& piece, std::size_t row) {
    if (place % 8 == 0) bits += '\0';
    if (test(piece, row)) bits.back() = static_cast<char>(bits.back() | 1 << place % 8);
    ++place;
  });
  return bits;
}

template <class Offset>
std::string bytes_as(const std::vector<std::int64_t>& offsets) {
  const std::vector<Offset> typed(offsets.begin(), offsets.end());
  return {reinterpret_cast<const char*>(typed.data()), typed.size() * sizeof(Offset)};
}

// `take` is given each row, and returns how many items it has.
template <class Take>
void add_offsets(const std::vector<Array>& pieces, ArrayParts& parts, const Take& take) {
  std::vector<std::int64_t> offsets{0};
  for_each_row(pieces, [&](const Array& piece, std::size_t row) {
    offsets.push_back(offsets.back() + static_cast<std::int64_t>(take(piece, row)));
  });
  // Several blocks may need the wide form of the type, whose format has a capital letter.
  const bool is_wide = offsets.back() > INT32_MAX;
  if (is_wide) parts.format.back() = static_cast<char>(parts.format.back() - 'a' + 'A');
  parts.buffers.push_back(is_wide ? bytes_as<std::int64_t>(offsets)
                                  : bytes_as<std::int32_t>(offsets));
}

template <class Piece>
ArrayParts start_level(const std::vector<Piece>& pieces, const char* format, bool is_top) {
  ArrayParts parts{format, is_top ? "" : "item", 0, 0, {""}};
  for (const Piece& piece : pieces) {
    parts.length += static_cast<std::int64_t>(piece.size());
    parts.null_count += static_cast<std::int64_t>(piece.null_count());
  }
  if (parts.null_count > 0) {
    parts.buffers[0] =
        bitmap_of(pieces, [](const Piece& piece, std::size_t row) { return !piece.is_null(row); });
  }
  return parts;
}

void add_cells(const std::vector<Array>& pieces, CellType type, ArrayParts& parts) {
  std::string cells;
  if (type == CellType::boolean) {
    cells = bitmap_of(pieces, [](const Array& piece, auto row) { return piece.boolean(row); });
  } else if (type == CellType::text || type == CellType::binary) {
    add_offsets(pieces, parts, [&](const Array& piece, std::size_t row) {
      const std::string_view bytes = piece.bytes(row);
      cells += bytes;
      return bytes.size();
    });
  } else {
    for (const Array& piece : pieces) {
      visit_numbers(piece, [&](auto numbers) {
        cells.append(reinterpret_cast<const char*>(numbers.data()), numbers.size_bytes());
      });
    }
  }
  parts.buffers.push_back(std::move(cells));
}

}  // namespace

TypedArray join(std::vector<Array> pieces, CellType type, unsigned list_depth) {
  std::vector<ArrayParts> levels;
  while (levels.size() < list_depth) {
    std::vector<Array> lists;
    levels.push_back(start_level(pieces, "+l", levels.empty()));
    add_offsets(pieces, levels.back(), [&](const Array& piece, std::size_t row) {
      return lists.emplace_back(piece.list(row)).size();
    });
    pieces = std::move(lists);
  }
  levels.push_back(
      start_level(pieces, kFormats.at(static_cast<std::size_t>(type)), levels.empty()));
  add_cells(pieces, type, levels.back());

  std::vector<TypedArray> inner;
  for (; !levels.empty(); levels.pop_back()) {
    TypedArray level = assemble(std::move(levels.back()), std::exchange(inner, {}));
    inner.push_back(std::move(level));
  }
  return std::move(inner.front());
}

TypedArray join(const std::vector<Answers>& pieces, CellType type) {
  ArrayParts parts = start_level(pieces, kFormats.at(static_cast<std::size_t>(type)), true);
  std::string& cells = parts.buffers.emplace_back();
  if (type == CellType::boolean) {
    cells = bitmap_of(pieces, [](const Answers& piece, auto row) { return piece.cells()[row]; });
  } else {
    for (const Answers& piece : pieces) {
      cells.append(reinterpret_cast<const char*>(piece.cells().data()), piece.cells().size_bytes());
    }
  }
  return assemble(std::move(parts), {});
}

}  // namespace treepack::python
