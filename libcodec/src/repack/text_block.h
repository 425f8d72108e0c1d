// A decoded block of text, seen as trees with gaps between them, so that it can be cut and joined.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "layout/layout.h"
#include "layout/renumbering.h"

namespace treepack {

// The trees from `first` up to `last`, each with the gap before it. The piece that ends a block has
// the gap after the last tree too.
struct TextPiece {
  std::uint32_t first = 0;
  std::uint32_t last = 0;
};

// The first byte of a text's last line, or a line feed if that is empty. `before` is the same for
// the text that it follows.
char start_of_last_line(std::string_view text, char before);

class TextBlock {
 public:
  // What a column is to the block's own template.
  enum class Role : std::uint8_t {
    plain,
    absorbed,  // It holds template numbers or a long literal, which a piece has in other ways.
    order,     // It lists nodes from the whole block, so no other block's may be put in it.
  };

  // Makes the text, and fails as unpacking would.
  TextBlock(Block decoded, Budget& budget);

  const Block& block() const { return block_; }
  std::string_view text() const { return text_; }
  // Both may be called once, and then nothing else.
  Block take_block() { return std::move(block_); }
  std::string take_text() { return std::move(text_); }

  // False for a layout of a kind that no reader makes. The methods below need it to be true.
  bool has_pieces() const { return !gaps_.empty(); }
  std::uint32_t tree_count() const { return block_.forest.shapes.tree_count(); }
  std::string_view text_of(TextPiece piece) const;
  // The shortest piece from `first` that has so much text, or else all that is left.
  TextPiece piece_from(std::uint32_t first, std::uint64_t size) const;
  // Whether a piece's holes for blanks would show the same after a line that starts so.
  bool can_follow(char line_start, std::uint32_t first) const;

  Role role_of(std::uint32_t column) const { return roles_[column]; }
  bool has_unread_text() const;
  // Whether `move_long_literals` has been used on it; and whether that would find any now.
  bool has_moved_literals() const { return has_moved_literals_; }
  bool has_long_literals() const;

  // Templates. That of a tree or node that is not shown is empty.
  std::span<const Step> steps_of_tree(std::uint32_t tree) const;
  std::span<const Step> steps_of_node(std::uint32_t node) const;
  bool shows_nodes() const { return shows_nodes_; }
  // Appends the gap before that tree, with long literals back in their place. Returns whether it
  // is all literal.
  bool put_gap(std::uint32_t tree, const Renumbering& columns, std::string& out) const;

 private:
  std::span<const Step> own_steps() const { return program_[program_.size() - 1].steps; }
  std::span<const Step> steps_at(std::uint32_t column, std::uint32_t row) const;
  std::size_t offset_of_cut(std::uint32_t tree) const;

  bool find_gaps(Budget& budget);
  bool list_by_tree(Budget& budget);
  void find_roles();
  bool is_moved_literal(const Step& step) const;
  void survey_templates();
  void find_cuts();

  Block block_;
  std::vector<TextSpan> spans_;
  std::string text_;
  Program program_;
  std::vector<std::span<const Step>> gaps_;  // One more than there are trees.
  bool shows_trees_ = true;
  std::span<const Step> steps_of_every_tree_;  // If the block's template shows none.
  std::vector<Role> roles_;
  std::vector<bool> can_cut_;  // Before each tree.
  bool has_moved_literals_ = false;
  bool shows_nodes_ = false;
  bool indents_ = false;
  bool aligns_ = false;
};

}  // namespace treepack
