// One tree in Newick notation, as both Newick and NEXUS files hold them.
#pragma once

#include <cstdint>

#include "read/newick/newick_comment.h"
#include "read/newick/plain_subtree.h"
#include "read/recording.h"

namespace treepack {

class NewickTreeReader {
 public:
  enum class Setting : std::uint8_t {
    newick,      // A line's end may stand for the semicolon.
    other_text,  // Such as the commands of NEXUS.
    jplace,      // A JSON string, in which braces or brackets number the edges.
  };

  NewickTreeReader(Scanner& in, Recording& out, Setting setting, LeafTranslator translate = {})
      : in_(in),
        out_(out),
        comments_(in, out),
        setting_(setting),
        translate_(std::move(translate)) {}

  void add_fields();
  // Passes blanks, and records comments as the tree's. Returns the next byte.
  int read_tree_comments();
  // Reads from the comments before the root through the end of the semicolon's line.
  void read_tree();

  FieldId leaf_label_field() const { return fields_.leaf_label; }
  // Of the tokens that were translated.
  FieldId taxon_field() const { return fields_.taxon; }

 private:
  // Of the node whose values are being read.
  struct Tail {
    std::size_t colons = 0;
    std::size_t claimed_colons = 1;
    std::int64_t colon_fields = 0;
    std::int64_t marks = 0;
    bool has_mark_after_colon = false;
  };

  enum class Opened : std::uint8_t { leaf, whole_subtree };

  std::size_t read_nodes();
  Opened open_nodes();
  bool read_plain_subtree();
  std::size_t read_values(bool is_leaf);
  bool starts_next_tree(std::size_t root_end);
  void read_label(bool is_leaf);
  void read_length(Tail& tail);
  Token take_odd_length(std::size_t begin);
  bool take_fraction(std::size_t begin);
  bool take_break();
  void record(FieldId field, const Token& token);
  void record_colon_field(const Token& token, Tail& tail);
  bool read_edge_number();
  void read_mark(Tail& tail);
  void note(FieldId field, std::int64_t value);
  void read_ending(std::size_t root_end);
  [[noreturn]] void fail_after_node();

  Scanner& in_;
  Recording& out_;
  CommentReader comments_;
  Setting setting_;
  LeafTranslator translate_;
  NewickFields fields_;
  PlainSubtreeReader plain_{in_, out_, fields_, translate_};
  std::size_t depth_ = 0;
  std::size_t root_begin_ = 0;
  FieldId comma_length_ = kNoField;
  FieldId colon_fields_ = kNoField;
  FieldId marks_before_colon_ = kNoField;
  const LeafName* leaf_name_ = nullptr;
  std::optional<bool> has_decimal_commas_;
  std::optional<std::size_t> first_break_;  // Of the words of this tree.
  bool warned_of_breaks_ = false;
  bool warned_of_semicolons_ = false;
};

}  // namespace treepack
