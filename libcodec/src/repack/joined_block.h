// Makes one block from pieces of others, with each value's type and spelling as they were.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <tuple>
#include <vector>

#include "file/column_union.h"
#include "repack/text_block.h"

namespace treepack {

// A block's columns, in order, as the fields that a reader of its text would have made. The columns
// of a field come from different pieces, so a template shows only one of them.
using FieldColumns = std::vector<ColumnRun>;

// Whether it says that the column before it holds JSON text, or the leads of some.
bool marks_json_text(const ColumnHeader& column);

class JoinedBlock {
 public:
  struct Finished {
    Block block;
    std::string text;
    FieldColumns fields;
  };

  // Pieces must have the same traits, and any that have trees the same arity.
  void append(const TextBlock& source, TextPiece piece);
  Finished finish() &&;

  bool is_crowded() const { return fields_.is_crowded(); }
  // Roughly its bytes, of which a text may have few.
  std::uint64_t weight() const { return weight_; }

 private:
  Renumbering append_values(const TextBlock& source, TextPiece piece);
  void append_templates(const TextBlock& source, TextPiece piece, const Renumbering& columns);
  void show_tree_after_gap();
  void end_run(std::uint32_t count);
  std::uint32_t add_template_column(const std::vector<std::uint32_t>& ids, Scope scope);

  TextTraits traits_;
  std::string text_;
  ForestData forest_;
  ColumnUnion fields_;
  // By field, type, and whether it is a label.
  std::map<std::tuple<std::uint32_t, Type, bool>, std::uint32_t> column_numbers_;
  std::uint64_t pieces_ = 0;
  std::uint64_t weight_ = 0;

  StringPool templates_;
  std::vector<std::uint32_t> tree_templates_;
  std::vector<std::uint32_t> node_templates_;
  bool shows_nodes_ = false;
  bool has_unread_text_ = false;

  // The block's template so far is `own_template_`, then a run of trees, and then `gap_`.
  std::string own_template_;
  std::uint32_t run_length_ = 0;
  std::string separator_;
  std::string gap_;
  bool is_gap_literal_ = true;
};

}  // namespace treepack
