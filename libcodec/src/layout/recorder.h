// Makes a BlockDraft from text in which each node is one stretch, with its children inside it.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "layout/draft.h"
#include "layout/template.h"

namespace treepack {

// The reader says where trees, nodes and values start and end, in the order of the text, by their
// offsets in `draft.text` (which may grow meanwhile). Whatever lies between is kept as literal
// text of the innermost open node, tree or block, so no byte can be lost. Runs of children with
// the same separator, and indentation, are found without the reader's help.
class Recorder {
 public:
  explicit Recorder(BlockDraft& draft);

  void begin_tree(std::size_t at);
  void end_tree(std::size_t at);
  // Forgets the open tree. Its text becomes literal text of the block.
  void abandon_tree();

  // Returns the node's row. `slot` counts only if the draft's shapes have an arity; the reader
  // sees to it that siblings' slots rise, and that a tree has one root.
  std::uint32_t begin_node(std::size_t at, unsigned slot = 0);
  void end_node(std::size_t at);
  std::uint32_t open_row() const { return open_.back().row; }
  // Says, before its first child, that the open node's children come right first. The reader must
  // put the draft's rows in preorder once the block has ended.
  void mirror() { TemplateWriter(pending_).mirror(); }

  // Makes the open node the parent of a subtree with this text, which the reader has itself added
  // to the draft, whole.
  void adopt_subtree(std::size_t begin, std::size_t end);

  // Gives the open tree, which must be ordered, all its nodes, in preorder and with empty
  // templates. They show only where `steps` lists them. Returns the row of the first.
  std::uint32_t add_listed_nodes(std::span<const std::uint32_t> child_counts);
  // Gives nodes no holes for their indentation, so that they can be listed.
  void keep_blanks() { keeps_blanks_ = true; }

  // A hole for a value of the open node, or by the field's scope of the open tree. A row takes one
  // token of a field that is not a list. Values with no text go straight to `add_token`.
  void value(FieldId field, std::size_t begin, std::size_t end, Escape escape = Escape::none);
  // One hole for all the row's values in a list field, with the same text between each two.
  void list(FieldId field, std::span<const Token> items);
  // A hole for text that is the same as a relative's value, which is thus not stored again.
  void related(FieldId field, Relative relative, std::size_t begin, std::size_t end);

  // Steps of the reader's own making, which spell the text from `begin` to `end`.
  void steps(std::string_view bytes, std::size_t begin, std::size_t end);

  // Ends the block at `at`, outside any tree. The reader then cuts `draft.text` to that length.
  void end_block(std::size_t at);

 private:
  struct Open {
    std::uint32_t row = 0;
    std::uint32_t text_begin = 0;
    std::uint32_t first_child_begin = 0;
    std::uint32_t template_begin = 0;  // These three are offsets in `pending_`.
    std::uint32_t run_begin = 0;       // The separator of the latest run of children.
    std::uint32_t run_end = 0;         // Just past that run.
    std::uint32_t run_length = 0;
    bool has_value_since_run = false;
  };

  void catch_up(std::size_t at);
  void put_literal(std::string_view text);
  std::size_t put_whitespace(std::string_view blanks);
  void open(std::size_t at, std::uint32_t row);
  void add_child(Open& parent, std::size_t at);
  std::uint32_t close(std::size_t at);
  std::uint32_t begin_hole(FieldId field, std::size_t begin, std::size_t end);

  BlockDraft& draft_;
  std::vector<Open> open_;  // The block, the tree, then nodes.
  std::string pending_;     // Their unfinished templates, end to end.
  std::size_t position_ = 0;
  bool keeps_blanks_ = false;
  bool aligns_with_tabs_ = false;
  std::array<std::uint32_t, 64> latest_by_size_{};  // Templates, to spare hashing most of them.

  // The block as it was before the open tree began.
  struct {
    Open block;
    std::string template_tail;
    std::size_t position = 0;
  } before_tree_;
};

}  // namespace treepack
