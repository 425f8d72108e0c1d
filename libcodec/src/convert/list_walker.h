// Turns the cells of nested lists, which know their paths, into the lists' brackets and items.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "convert/value_table.h"

namespace treepack {

class ListWalker {
 public:
  // For a value that is not a scalar. Calls, on `out`: `open()` and `close()` for each list;
  // `separate()` between two items; `gap()` for a place with no value; and `item(cell)`.
  // `values` has `path_of` and `is_in_list`, as a ValueTable does.
  template <class Values, class Out>
  void walk(const Values& values, const FieldValue& value, Out&& out) {
    open_.assign(1, 0);
    out.open();
    for (const ValueCell& cell : value.cells) {
      move_to(values.path_of(cell), values.is_in_list(cell), out);
      out.item(cell);
    }
    close_down_to(0, out);
  }

 private:
  template <class Out>
  void close_down_to(std::size_t depth, Out& out) {
    for (; open_.size() > depth; open_.pop_back()) out.close();
  }

  // Closes and opens lists, and fills gaps, until the next item is at `path`.
  template <class Out>
  void move_to(std::span<const std::uint32_t> path, bool is_in_list, Out& out) {
    const std::size_t depth = std::max<std::size_t>(path.size() + (is_in_list ? 1 : 0), 1);
    std::size_t kept = 1;
    while (kept < std::min(depth, open_.size()) &&
           open_[kept - 1] == path[kept - 1] + std::uint64_t{1}) {
      ++kept;
    }
    close_down_to(kept, out);
    for (std::size_t level = kept - 1;; ++level) {
      const std::uint64_t place = level < path.size() ? path[level] : 0;
      while (open_[level] < place) {
        if (open_[level]++ > 0) out.separate();
        out.gap();
      }
      if (open_[level]++ > 0) out.separate();
      if (level + 1 == depth) return;
      out.open();
      open_.push_back(0);
    }
  }

  std::vector<std::uint64_t> open_;  // The items so far in each list.
};

struct ListSyntax {
  char open;
  char close;
  std::string_view gap;  // For a place in a list that has no value.
};
inline constexpr ListSyntax kJsonList{'[', ']', "null"};

// Writes what a ListWalker finds as text. `put_cell` appends a cell to the same string.
template <class PutCell>
struct ListText {
  void open() const { text += syntax.open; }
  void close() const { text += syntax.close; }
  void separate() const { text += ','; }
  void gap() const {
    text += syntax.gap;
    check_length();
  }
  void item(const ValueCell& cell) const {
    put_cell(cell);
    check_length();
  }
  void check_length() const {
    // A growing string holds its old bytes beside twice as many new ones.
    Budget::check(3 * (text.size() - std::min(text.size(), free_bytes)), "bytes of memory", memory);
  }

  const ListSyntax& syntax;
  std::string& text;
  PutCell put_cell;
  std::uint64_t memory;
  std::size_t free_bytes = 0;  // Of `text`, which do not count against `memory`.
};

}  // namespace treepack
