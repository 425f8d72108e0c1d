// JSON objects that stand side by side and are joined by ids: each names its parent, or its
// children.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "read/json/json_path.h"
#include "read/linked_nodes.h"
#include "read/recording.h"

namespace treepack {

struct RowKeys {
  std::string id;
  std::string link;
  bool names_children = false;
};

// Judges by the first rows at `path`, and by the options. Leaves the scanner where it was.
std::optional<RowKeys> find_row_keys(Scanner& in, const JsonPath& path);

// The rows are first recorded as trees of one node, in a single block, and then joined.
class JsonRows {
 public:
  // Reads ahead to the end of the text. Throws a SyntaxFault unless the rows make a forest.
  JsonRows(Scanner& in, const JsonPath& path, const RowKeys& keys);

  // Whether `read` may take a member with this key.
  bool knows(std::string_view key) const { return key == keys_.id || key == keys_.link; }
  void warn_of_orphans();
  void add_fields(Recording& out);
  // Records a member of the open row, and passes it, if it is the id or a link.
  bool read(const JsonItem& item, JsonCursor& cursor, Recording& out);
  // For the complete draft.
  void join(BlockDraft& draft) const;

 private:
  struct Row {
    std::uint32_t begin = 0;
    std::uint32_t end = 0;
    std::uint32_t link = 0;  // Where the value that links it begins.
  };

  void collect_row(std::vector<Token>& parents, std::vector<Edge>& edges);

  Scanner& in_;
  RowKeys keys_;
  std::vector<Row> rows_;
  std::vector<Token> ids_;
  RowLinks links_;
  FieldId id_ = kNoField;
  FieldId later_children_ = kNoField;
  std::vector<Token> items_;
};

}  // namespace treepack
