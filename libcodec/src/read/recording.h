// What the readers of bracketed text share: a Recorder, cut into blocks between trees, with fields
// for the keys they find and a way on after a tree that cannot be read.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "layout/recorder.h"
#include "read/field_keys.h"
#include "read/json_columns.h"
#include "read/scanner.h"

namespace treepack {

// The fields of a run of JSON text. The one after each is its marker.
struct JsonFields {
  FieldId text = kNoField;
  FieldId lead = kNoField;
  char separator = ',';
};

class Recording {
 public:
  struct Hooks {
    // Called before each block's first tree, as fields and keys last only for a block.
    std::function<void()> begin_block;
    // Records the text of a tree, or throws a SyntaxFault. May be called again for one tree.
    std::function<void()> read_tree;
    // Moves from a place in a faulty tree to where another may start.
    std::function<void()> skip_damage;
    // Called with each block's draft when it is complete. Optional.
    std::function<void()> end_block;
    // Asked once a block's trees have been read: whether to forget all but the keys, and read them
    // once more, from `begin_block` on. Optional.
    std::function<bool()> wants_second_reading;
  };

  Recording(Scanner& in, Hooks hooks) : in_(in), hooks_(std::move(hooks)) {}

  // Reads the tree whose text starts at the scanner's position; returns false if it had to be
  // passed over. Offsets from before the call are void.
  bool take_tree();
  // Makes the next tree one of `arity`, in a new block if need be.
  void set_arity(unsigned arity);
  // Ends the last block, with all the text that is left.
  void finish();
  // For a text whose trees are joined afterwards.
  void keep_in_one_block() { is_one_block_ = true; }
  bool follows_damage() const { return follows_damage_; }

  Recorder& recorder() { return *recorder_; }
  FieldKeys& keys() { return *keys_; }

  std::uint32_t begin_node(std::size_t at, unsigned slot = 0) {
    keys_->enter_row();
    return recorder_->begin_node(at, slot);
  }
  void end_node(std::size_t at) {
    recorder_->end_node(at);
    keys_->leave_row();
  }
  void value(FieldId field, const Token& token) {
    recorder_->value(field, token.begin, std::size_t{token.begin} + token.size, token.escape);
  }
  // For a key that the open row has claimed. With no room for its field, as by `add_json_member`.
  void keyed_value(FieldKeys::Key key, Reading reading, const Token& token);
  // The same with no hole, so that any source of the value stays in the template.
  void unshown_value(FieldKeys::Key key, Reading reading, const Token& token);
  void keyed_list(FieldKeys::Key key, Reading reading, std::span<const Token> items);
  // Whether `items` can share one hole, and are too many to have a field each.
  bool suits_list(std::span<const Token> items) const;

  // The fields for an object's `ordinal`th run of members, or for an array's elements.
  JsonFields json_fields(FieldKeys::Key container, const JsonColumnKind& kind,
                         std::uint32_t ordinal = 0);
  void mark_as_json(FieldId field, std::uint32_t row);
  // Gives the open row a value without a field of its own. Its source stays in the template.
  void add_json_member(FieldKeys::Key key, std::string_view json);
  void put_as_json(Reading reading, const Token& token, std::string& out) const;

  // Fails because the text has ended inside the open tree.
  [[noreturn]] void fail_unclosed(std::size_t brackets);

 private:
  void prepare();
  void note_sizes();
  void reserve_as_before();
  bool attempt_tree();
  void abandon_tree();
  void end_block(std::size_t at);
  void read_block_again();

  Scanner& in_;
  Hooks hooks_;
  std::optional<Recorder> recorder_;
  std::optional<FieldKeys> keys_;
  std::map<std::tuple<FieldKeys::Key, std::string_view, std::uint32_t>, JsonFields> json_fields_;
  std::vector<std::uint32_t> tree_begins_;  // Of the block's whole trees, for a second reading.
  // How many nodes the last block had, and how many tokens in each field.
  std::size_t last_node_count_ = 0;
  std::vector<std::size_t> last_token_counts_;
  std::size_t tree_begin_ = 0;
  std::size_t trees_end_ = 0;  // Of the block's last whole tree.
  bool is_first_block_ = true;
  bool is_one_block_ = false;
  bool follows_damage_ = false;
  std::uint64_t bytes_read_in_vain_ = 0;
};

// Moves to the next line that starts with one of `openers`, or to the end.
void skip_to_line_starting(Scanner& in, const ByteSet& openers);

}  // namespace treepack
