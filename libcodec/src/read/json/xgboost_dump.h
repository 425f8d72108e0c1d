// What sets XGBoost's JSON dumps apart from other JSON: links that repeat the children's ids.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

#include "read/json/json_cursor.h"
#include "read/recording.h"

namespace treepack {

class DumpMembers {
 public:
  DumpMembers(Scanner& in, Recording& out) : in_(in), out_(out) {}

  // Whether `read` may take a member with this key.
  static bool knows(std::string_view key);

  void add_fields();
  // Finds the ids in the tree that starts here, since a link comes before the child that it names.
  void look_at_tree();
  // Records a member of the open node, whose object starts at `object`, if it is one of a dump's.
  bool read(const JsonItem& item, std::size_t object);

 private:
  struct Object {
    std::size_t begin = 0;
    Token id;
    std::array<Token, 2> child_ids;
    std::uint32_t children = 0;
    bool has_only_nodes_inside = true;
  };

  void collect_objects();
  bool read_link(const JsonItem& item, const Object& object);

  Scanner& in_;
  Recording& out_;
  std::vector<Object> objects_;  // In the order of the text.
  FieldId node_id_ = kNoField;
  std::array<Token, 2> side_names_;
};

}  // namespace treepack
