// Finds the values that a path names in a JSON text, as it is read.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "read/json/json_cursor.h"

namespace treepack {

// Keys, and positions in decimal. "*" is any. An array is entered whole unless a position follows.
using JsonPath = std::vector<std::string>;

// From "data.trees[0].root", with or without "$." before it, or from "/data/trees/0/root".
JsonPath parse_json_path(std::string_view text);

// Gives each object at the path, or in an array there, in each document of the text.
class PathWalker {
 public:
  PathWalker(Scanner& in, JsonPath path) : in_(in), cursor_(in), path_(std::move(path)) {}

  // Leaves the scanner at the next object, which the caller must pass. False at the end of the
  // text.
  bool next();

 private:
  struct Level {
    std::size_t steps = 0;  // Of the path, that lead to this container.
    bool is_array = false;
    std::size_t count = 0;
  };

  std::optional<std::size_t> steps_to(const JsonItem& item);

  Scanner& in_;
  JsonCursor cursor_;
  JsonPath path_;
  std::vector<Level> levels_;
};

}  // namespace treepack
