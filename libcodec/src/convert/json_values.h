// Takes apart the columns of JSON text that read/json_columns.h describes, into the values, names
// and paths that they would have had as columns of their own.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/budget.h"
#include "forest/column.h"

namespace treepack {

// Whether a map's members are values of their own, or together one value: the text of an object.
enum class Maps : std::uint8_t { apart, whole };

class JsonValues {
 public:
  struct Item {
    std::uint32_t row = 0;
    std::uint32_t field = 0;
    std::uint32_t text_begin = 0;
    std::uint32_t text_size = 0;
    std::uint32_t path_begin = 0;
    std::uint8_t path_size = 0;
    Type type = Type::bytes;  // Or boolean; or float64 for any number.
    Scope scope = Scope::node;
  };

  std::uint32_t size() const { return static_cast<std::uint32_t>(items_.size()); }
  const Item& operator[](std::uint32_t index) const { return items_[index]; }
  // A string in UTF-8, or a number as JSON has it.
  std::string_view text(std::uint32_t index) const {
    return std::string_view(texts_).substr(items_[index].text_begin, items_[index].text_size);
  }
  std::span<const std::uint32_t> path(std::uint32_t index) const {
    return std::span(paths_).subspan(items_[index].path_begin, items_[index].path_size);
  }

  void add(Item item, std::string_view text, std::span<const std::uint32_t> path, Budget& budget);
  // Gives each item the field at its field's place in `fields`, and drops it if that is kNoValue.
  void renumber_fields(std::span<const std::uint32_t> fields);

 private:
  std::deque<Item> items_;
  std::string texts_;
  std::vector<std::uint32_t> paths_;
};

struct FieldNamer {
  std::function<void(const Column&)> add_column;
  std::function<std::uint32_t(std::string_view)> field_named;
};

// Whether a hidden column of this name marks the one before it as JSON text.
bool is_json_marker(std::string_view name);
// For each column, whether it bears on the values that come from JSON text, or on their names.
std::vector<bool> needed_for_json(std::span<const Column> columns);

// Goes through the visible columns of `scope`. An ordinary one goes to `add_column`; the values in
// one of JSON go to `values`, each in the field of its name. Text that is not JSON is `corrupt`.
void expand_columns(const Shapes& shapes, std::span<const Column> columns, Scope scope, Maps maps,
                    const FieldNamer& namer, JsonValues& values, Budget& budget);

}  // namespace treepack
