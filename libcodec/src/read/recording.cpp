#include "read/recording.h"

#include <algorithm>
#include <utility>

#include "read/long_literals.h"
#include "spelling/number_text.h"
#include "spelling/string_text.h"

namespace treepack {
namespace {

// The run of the members that had no field, which no template shows.
constexpr std::uint32_t kOverflowRun = UINT32_MAX;

void put_in_json_quotes(std::string_view text, std::string& out) {
  put_escaped(text, Spelling{.escape = Escape::json}, out += '"');
  out += '"';
}

}  // namespace

void Recording::prepare() {
  if (recorder_) return;
  recorder_.emplace(in_.draft());
  keys_.emplace(in_.draft());
  hooks_.begin_block();
  reserve_as_before();
}

void Recording::note_sizes() {
  const BlockDraft& draft = in_.draft();
  last_node_count_ = draft.shapes.node_count();
  last_token_counts_.clear();
  for (const DraftField& field : draft.fields) last_token_counts_.push_back(field.tokens.size());
}

// A block is usually much like the last, and then nothing is moved as it grows. One huge tree says
// nothing about the next.
void Recording::reserve_as_before() {
  constexpr std::size_t kMostReserved = std::size_t{1} << 20;
  const auto with_spare = [&](std::size_t count) {
    return std::min(count + count / 8, kMostReserved);
  };
  BlockDraft& draft = in_.draft();
  draft.shapes.child_counts.reserve(with_spare(last_node_count_));
  draft.node_templates.reserve(with_spare(last_node_count_));
  for (FieldId field = 0; field < std::min(draft.fields.size(), last_token_counts_.size());
       ++field) {
    draft.fields[field].tokens.reserve(with_spare(last_token_counts_[field]));
  }
}

void Recording::read_block_again() {
  BlockDraft& draft = in_.draft();
  BlockDraft fresh;
  static_cast<TextTraits&>(fresh) = draft;
  fresh.text.swap(draft.text);
  draft = std::move(fresh);
  recorder_.emplace(draft);
  keys_->forget_fields();
  json_fields_.clear();
  hooks_.begin_block();
  const std::size_t resume = in_.position();
  for (const std::uint32_t begin : tree_begins_) {
    in_.seek(begin);
    recorder_->begin_tree(begin);
    keys_->enter_row();
    hooks_.read_tree();
    keys_->leave_row();
    recorder_->end_tree(in_.position());
  }
  in_.seek(resume);
}

void Recording::end_block(std::size_t at) {
  prepare();
  if (hooks_.wants_second_reading && hooks_.wants_second_reading()) read_block_again();
  tree_begins_.clear();
  json_fields_.clear();
  recorder_->end_block(at);
  recorder_.reset();
  keys_.reset();
  if (hooks_.end_block) hooks_.end_block();
  if (moves_long_literals(in_.options())) move_long_literals(in_.draft());
  note_sizes();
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
  if (trees_end_ > 0 && !is_one_block_ && (trees_end_ >= in_.options().block_size || strays()))
    end_block(trees_end_);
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
  if (hooks_.wants_second_reading) tree_begins_.push_back(static_cast<std::uint32_t>(tree_begin_));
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

void Recording::keyed_value(FieldKeys::Key key, Reading reading, const Token& token) {
  const FieldId field = keys_->field(key, reading);
  if (field != kNoField) return value(field, token);
  std::string json;
  put_as_json(reading, token, json);
  add_json_member(key, json);
}

void Recording::unshown_value(FieldKeys::Key key, Reading reading, const Token& token) {
  const FieldId field = keys_->field(key, reading);
  if (field == kNoField) return in_.note_unread_text();
  const bool of_tree = keys_->scope(key) == Scope::tree;
  in_.draft().add_token(field, of_tree ? in_.draft().shapes.tree_count() : recorder_->open_row(),
                        token);
}

void Recording::keyed_list(FieldKeys::Key key, Reading reading, std::span<const Token> items) {
  const FieldId field = keys_->field(key, reading, true);
  if (field != kNoField) return recorder_->list(field, items);
  std::string json;
  for (const Token& item : items) put_as_json(reading, item, json += json.empty() ? '[' : ',');
  add_json_member(key, json + ']');
}

JsonFields Recording::json_fields(FieldKeys::Key container, const JsonColumnKind& kind,
                                  std::uint32_t ordinal) {
  JsonFields& fields = json_fields_[{container, kind.suffix, ordinal}];
  if (fields.text != kNoField) return fields;
  std::string name(keys_->name(container));
  if (kind != kJsonElements && container > FieldKeys::kOfTree) name += '.';
  const auto add = [&](const JsonColumnKind& part) {
    const Scope scope = keys_->scope(container);
    name += part.suffix;
    const FieldId field =
        in_.draft().add_field({name, scope, Reading::text, keys_->path(container), true});
    in_.draft().add_field({.name = std::string(part.marker), .scope = scope, .hidden = true});
    return field;
  };
  fields.separator = kind.separator;
  fields.text = add(kind);
  fields.lead = add(kJsonLead);
  return fields;
}

void Recording::mark_as_json(FieldId field, std::uint32_t row) {
  // One mark is enough. It goes only if its tree is abandoned, and so does all that came after it.
  if (!in_.draft().fields[field + 1].tokens.empty()) return;
  in_.draft().add_token(field + 1, row, Token::of_integer(1));
}

void Recording::add_json_member(FieldKeys::Key key, std::string_view json) {
  std::string name(keys_->name(key));
  for (const std::uint32_t place : keys_->path(key)) name += "[" + std::to_string(place) + "]";
  std::string member;
  put_in_json_quotes(name, member);
  (member += ':') += json;
  BlockDraft& draft = in_.draft();
  const bool of_tree = keys_->scope(key) == Scope::tree;
  const FieldId field =
      json_fields(of_tree ? FieldKeys::kOfTree : FieldKeys::kOfNode, kJsonMembers, kOverflowRun)
          .text;
  const std::uint32_t row = of_tree ? draft.shapes.tree_count() : recorder_->open_row();
  draft.add_token(field, row, draft.stash(member));
  mark_as_json(field, row);
}

void Recording::put_as_json(Reading reading, const Token& token, std::string& out) const {
  const std::string_view text = in_.text(token);
  const bool is_word =
      scan_number(text, '.') || scan_non_finite(text) || text == "true" || text == "false";
  if (reading == Reading::text || !is_word) {
    return put_in_json_quotes(unescape(text, token.escape), out);
  }
  out += text;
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
