#include "read/recording.h"

#include <algorithm>

namespace treepack {

void Recording::prepare() {
  if (recorder_) return;
  recorder_.emplace(in_.draft());
  keys_.emplace(in_.draft());
  hooks_.begin_block();
}

void Recording::end_block(std::size_t at) {
  prepare();
  recorder_->end_block(at);
  recorder_.reset();
  keys_.reset();
  if (hooks_.end_block) hooks_.end_block();
  in_.end_block(at);
  trees_end_ = 0;
  is_first_block_ = false;
}

// Where trees can be left out, text between them may share a block with trees only at the ends of
// the stream, so that a selection need not decode the blocks it skips.
bool Recording::take_tree() {
  const auto strays = [this] {
    return in_.draft().separable && !is_first_block_ && in_.position() > trees_end_;
  };
  if (trees_end_ > 0 && (trees_end_ >= in_.options().block_size || strays())) end_block(trees_end_);
  const bool needs_own_block = strays();
  if (!attempt_tree()) return false;
  if (needs_own_block) {
    abandon_tree();
    end_block(tree_begin_);
    if (!attempt_tree()) return false;
  }
  keys_->leave_row();
  trees_end_ = in_.position();
  recorder_->end_tree(trees_end_);
  follows_damage_ = false;
  return true;
}

bool Recording::attempt_tree() {
  constexpr std::uint64_t kFreeRereading = std::uint64_t{16} << 20;
  prepare();
  tree_begin_ = in_.position();
  recorder_->begin_tree(tree_begin_);
  keys_->enter_row();
  try {
    hooks_.read_tree();
    return true;
  } catch (const SyntaxFault& fault) {
    if (!follows_damage_) in_.tolerate(fault);
  }
  const std::size_t reached = in_.position();
  abandon_tree();
  follows_damage_ = true;
  // Whole trees may lie in what the faulty one swallowed, but looking for them must stay linear.
  bytes_read_in_vain_ += reached - tree_begin_;
  if (bytes_read_in_vain_ > kFreeRereading + 4 * (in_.earlier_bytes() + reached)) in_.seek(reached);
  if (in_.skip(kBlanks) != kEndOfText) in_.advance();
  hooks_.skip_damage();
  return false;
}

void Recording::abandon_tree() {
  recorder_->abandon_tree();
  keys_->leave_all_rows();
  in_.seek(tree_begin_);
}

void Recording::set_arity(unsigned arity) {
  if (arity == in_.draft().shapes.arity) return;
  if (trees_end_ > 0) end_block(is_first_block_ ? in_.position() : trees_end_);
  in_.draft().shapes.arity = arity;
}

void Recording::finish() {
  in_.skip(~ByteSet(""));
  end_block(in_.position());
}

bool Recording::has_room(FieldId field, std::size_t at) {
  if (field != kNoField) return true;
  if (!warned_of_fields_) {
    in_.warn(at, "a block has more than " + counted(FieldKeys::kMostFields, "column") +
                     "; values with new names are kept as plain text");
  }
  warned_of_fields_ = true;
  return false;
}

void Recording::keyed_value(FieldKeys::Key key, Reading reading, const Token& token) {
  const FieldId field = keys_->field(key, reading);
  if (has_room(field, token.begin)) value(field, token);
}

void Recording::keyed_list(FieldKeys::Key key, Reading reading, std::span<const Token> items) {
  const FieldId field = keys_->field(key, reading, true);
  if (has_room(field, items[0].begin)) recorder_->list(field, items);
}

bool Recording::suits_list(std::span<const Token> items) const {
  return items.size() > FieldKeys::kShortList && in_.is_evenly_spaced(items);
}

void Recording::fail_unclosed(std::size_t brackets) {
  const std::size_t end = in_.position();
  in_.seek(tree_begin_);
  in_.skip(kBlanks);
  // Only the first fault of a damaged stretch is reported, and counting lines is not free.
  const std::uint64_t line = follows_damage_ ? 0 : in_.line_of(in_.position());
  in_.seek(end);
  throw SyntaxFault(end, "the text ends with " + counted(brackets, "bracket") +
                             " open, in the tree that starts on line " + std::to_string(line));
}

void skip_to_line_starting(Scanner& in, const ByteSet& openers) {
  do {
    in.skip_line();
  } while (!in.at_end() && !openers.has(in.peek()));
}

}  // namespace treepack
