// What the readers of boosted models share. A model spells a tree as arrays with an entry for each
// node, so a tree's template lists its nodes once for each array, and nodes have no templates.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "base/string_pool.h"
#include "layout/template.h"
#include "read/scanner.h"

namespace treepack {

using Tokens = std::span<const Token>;

// A tree's nodes in preorder, each by its number in the model's arrays.
struct NumberedTree {
  std::vector<std::uint32_t> numbers;
  std::vector<std::uint32_t>
      rows;  // In the draft, by number; kNoNode if the root does not reach it.
};

struct ChildLink {
  std::int64_t number = 0;  // May be out of range.
  Token token;              // For messages.
};

class ModelDraft {
 public:
  // Gives a node's two children, or false for a leaf.
  using Children = std::function<bool(std::uint32_t number, ChildLink& left, ChildLink& right)>;
  using Body = std::function<void(TemplateWriter&)>;

  explicit ModelDraft(Scanner& in);

  // Call between trees. Ends the block if it is full, which voids all offsets and fields.
  void make_room();
  // Checks the links of the tree at `at`, with nodes 0 to `count` - 1; adds nothing to the draft.
  NumberedTree walk(std::uint32_t count, const Children& children);
  // Adds the tree that `walk` gave last. Then its holes must be made in the order of the text.
  void begin_tree(std::size_t at);
  void end_tree(std::size_t at);
  void finish();

  FieldId field(const FieldSpec& spec, int variant = 0);
  FieldId hidden_field(std::string name, Reading reading = Reading::guess, bool list = false);
  void add(FieldId field, std::uint32_t row, const Token& token) {
    in_.draft().add_token(field, row, token);
  }

  // Values of the tree, with a hole for them: one token, or a list.
  void tree_values(FieldSpec spec, Tokens items);
  // Replaces `items` by a listing of the nodes in `order`, each shown by `body`. Items that are not
  // evenly spaced stay literal text.
  void list_nodes(Tokens items, FieldId order, const Body& body);
  // Gives the node at each of `rows` the next `counts` of `items`, in the list field `field`.
  // `order` must number just those nodes, in that order.
  void list_groups(Tokens items, FieldId order, FieldId field, std::span<const std::uint32_t> rows,
                   std::span<const std::uint32_t> counts);

  // Throws a SyntaxFault that names the tree being read.
  [[noreturn]] void refuse(std::size_t at, const std::string& cause) const;
  std::int64_t integer(const Token& token, std::string_view array) const;

 private:
  TemplateWriter hole(Tokens items);
  void end_block(std::size_t at);

  Scanner& in_;
  StringPool field_keys_;  // Numbered as the draft's fields.
  std::vector<std::uint32_t> child_counts_;
  std::vector<std::uint8_t> slots_;
  std::string tree_template_;
  std::size_t written_ = 0;
};

}  // namespace treepack
