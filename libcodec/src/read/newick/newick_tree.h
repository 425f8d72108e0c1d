// One tree in Newick notation, as both Newick and NEXUS files hold them.
#pragma once

#include <cstdint>
#include <functional>

#include "read/newick/newick_comment.h"
#include "read/recording.h"

namespace treepack {

// Other programs take an underscore for a blank unless it is in quotes, so converters must know.
bool quotes_underscore(const Scanner& in, const Token& label);

class NewickTreeReader {
 public:
  struct Name {
    Token stashed;
    bool quotes_underscore = false;
  };
  // Gives the name that a leaf's token stands for, or null if it stands for itself.
  using Translator = std::function<const Name*(const Token&)>;

  NewickTreeReader(Scanner& in, Recording& out, Translator translate = {})
      : in_(in), out_(out), comments_(in, out), translate_(std::move(translate)) {}

  void add_fields();
  // Passes blanks, and records comments as the tree's. Returns the next byte.
  int read_tree_comments();
  // Reads from the comments before the root through the end of the semicolon's line.
  void read_tree();

 private:
  void read_nodes();
  void open_nodes();
  std::size_t read_values(bool is_leaf);
  void read_label(bool is_leaf);
  void read_length(bool is_first);
  void read_mark();
  void read_ending();
  [[noreturn]] void fail_after_node();

  Scanner& in_;
  Recording& out_;
  CommentReader comments_;
  Translator translate_;
  std::size_t depth_ = 0;
  FieldId leaf_label_ = kNoField;
  FieldId inner_label_ = kNoField;
  FieldId taxon_ = kNoField;
  FieldId quoted_ = kNoField;
  FieldId length_ = kNoField;
};

}  // namespace treepack
