// An Array as a short string, for the tests and the fuzzer.
#pragma once

#include <array>
#include <charconv>
#include <string>
#include <utility>
#include <vector>

#include "treepack/array.h"

namespace treepack {

template <class Number>
std::string show_number(Number number) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), number).ptr};
}

inline std::string show_scalar(const Array& array, std::size_t row) {
  switch (array.type()) {
    case CellType::boolean: return array.boolean(row) ? "true" : "false";
    case CellType::int32: return show_number(array.numbers<std::int32_t>()[row]);
    case CellType::int64: return show_number(array.numbers<std::int64_t>()[row]);
    case CellType::uint64: return show_number(array.numbers<std::uint64_t>()[row]);
    case CellType::float32: return show_number(array.numbers<float>()[row]);
    case CellType::float64: return show_number(array.numbers<double>()[row]);
    default: return "'" + std::string(array.bytes(row)) + "'";
  }
}

// Cells with a space between them. A null is _, text is in single quotes, and lists in brackets.
inline std::string show_cells(const Array& array) {
  std::string text;
  std::vector<std::pair<Array, std::size_t>> open{{array, 0}};
  while (true) {
    const Array list = open.back().first;
    const std::size_t row = open.back().second++;
    if (row == list.size()) {
      open.pop_back();
      if (open.empty()) return text;
      text += ']';
      continue;
    }
    if (row > 0) text += ' ';
    if (list.is_null(row)) {
      text += '_';
    } else if (list.list_depth() > 0) {
      text += '[';
      open.emplace_back(list.list(row), 0);
    } else {
      text += show_scalar(list, row);
    }
  }
}

}  // namespace treepack
