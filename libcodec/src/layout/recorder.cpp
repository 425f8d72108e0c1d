#include "layout/recorder.h"

#include <algorithm>
#include <optional>

#include "base/bytes.h"
#include "layout/whitespace.h"

namespace treepack {
namespace {

constexpr std::size_t kBlockAndTree = 2;

// The start of the line that `at` is on, unless that lies too far back to be worth finding.
std::optional<std::string_view> line_before(std::string_view text, std::size_t at,
                                            std::size_t blanks) {
  const std::size_t reach = 256 + 32 * blanks;
  const std::size_t from = at > reach ? at - reach : 0;
  const std::string_view line = last_line(text.substr(from, at - from));
  if (from > 0 && line.size() == reach) return std::nullopt;
  return line;
}

inline std::uint32_t narrow(std::size_t offset) {
  if (offset > kMaxBlockText) fail(ErrorKind::over_limit, "one tree has more than 4 GiB of text");
  return static_cast<std::uint32_t>(offset);
}

}  // namespace

Recorder::Recorder(BlockDraft& draft) : draft_(draft), open_(1) {}

inline void Recorder::catch_up(std::size_t at) {
  if (at == position_) return;
  const std::string_view text(draft_.text.data() + position_, at - position_);
  position_ = narrow(at);
  const bool is_one_letter = text.size() == 1 && !ends_line(text[0]) && !starts_hole(text[0]);
  if (is_one_letter) return pending_.push_back(text[0]);
  put_literal(text);
}

// A node's lines have holes for their indentation.
void Recorder::put_literal(std::string_view text) {
  TemplateWriter writer(pending_);
  if (open_.size() <= kBlockAndTree || keeps_blanks_) return writer.literal(text);
  while (!text.empty()) {
    const std::size_t line_end = find_line_end(text);
    if (line_end == text.size()) return writer.literal(text);
    const auto next_line = std::find_if_not(text.begin() + line_end, text.end(), ends_line);
    writer.literal({text.begin(), next_line});
    text = {next_line, text.end()};
    text.remove_prefix(put_whitespace(leading_blanks(text)));
  }
}

// Returns how many of the blanks the hole stands for.
std::size_t Recorder::put_whitespace(std::string_view blanks) {
  const Open& node = open_.back();
  const auto own_line = line_before(draft_.text, node.text_begin, blanks.size());
  if (!own_line) return 0;
  if (draft_.shapes.child_counts[node.row] > 0 && !blanks.empty()) {
    const auto line = line_before(draft_.text, node.first_child_begin, blanks.size());
    for (const bool tabs : {aligns_with_tabs_, !aligns_with_tabs_}) {
      if (!line || line->data() != own_line->data()) break;
      if (blanks_as_wide_as(*line, tabs) != blanks) continue;
      aligns_with_tabs_ = tabs;
      TemplateWriter(pending_).whitespace(tabs ? Whitespace::align_tabs : Whitespace::align);
      return blanks.size();
    }
  }
  const std::string_view indent = leading_blanks(*own_line);
  if (!blanks.starts_with(indent)) return 0;
  TemplateWriter(pending_).whitespace(Whitespace::indent);
  return indent.size();
}

inline void Recorder::open(std::size_t at, std::uint32_t row) {
  catch_up(at);
  add_child(open_.back(), at);
  Open& opened = open_.emplace_back();
  opened.row = row;
  opened.text_begin = narrow(at);
  opened.template_begin = narrow(pending_.size());
}

// The latest run is always stored as "all that are left", a single byte, until another follows.
inline void Recorder::add_child(Open& parent, std::size_t at) {
  constexpr std::size_t kRunEndSize = 2;
  if (parent.run_length == 0) {
    parent.first_child_begin = narrow(at);
  } else {
    const std::string_view all = pending_;
    const std::string_view gap(all.data() + parent.run_end, all.size() - parent.run_end);
    const std::size_t separator_size = parent.run_end - kRunEndSize - parent.run_begin;
    if (!parent.has_value_since_run && parent.run_length == 1) {
      // The gap becomes the separator, and so goes before the run's end.
      char* next = &pending_[parent.run_begin];
      for (const char letter : gap) *next++ = letter;
      next[0] = static_cast<char>(Opcode::end);
      next[1] = 0;
      parent.run_end = narrow(pending_.size());
      ++parent.run_length;
      return;
    }
    if (!parent.has_value_since_run &&
        same_text(gap, all.substr(parent.run_begin, separator_size))) {
      pending_.erase(parent.run_end);
      ++parent.run_length;
      return;
    }
    std::string count;
    put_varint(count, parent.run_length);
    pending_.replace(parent.run_end - 1, 1, count);
  }
  TemplateWriter writer(pending_);
  writer.begin_children();
  parent.run_begin = narrow(pending_.size());
  writer.end_children(0);
  parent.run_end = narrow(pending_.size());
  parent.run_length = 1;
  parent.has_value_since_run = false;
}

inline std::uint32_t Recorder::close(std::size_t at) {
  catch_up(at);
  const std::uint32_t begin = open_.back().template_begin;
  const std::string_view text(pending_.data() + begin, pending_.size() - begin);
  std::uint32_t& id = latest_by_size_[text.size() % latest_by_size_.size()];
  if (id >= draft_.templates.size() || !same_text(draft_.templates[id], text)) {
    id = draft_.templates.intern(text);
  }
  pending_.erase(begin);
  open_.pop_back();
  return id;
}

void Recorder::begin_tree(std::size_t at) {
  if (draft_.shapes.tree_count() == kMaxNodes) fail(ErrorKind::over_limit, "too many trees");
  catch_up(at);
  before_tree_.block = open_[0];
  before_tree_.template_tail.assign(pending_, open_[0].run_begin);
  before_tree_.position = at;
  open(at, draft_.shapes.tree_count());
}

void Recorder::end_tree(std::size_t at) {
  draft_.tree_templates.push_back(close(at));
  draft_.shapes.end_tree();
}

void Recorder::abandon_tree() {
  open_.assign(1, before_tree_.block);
  pending_.resize(open_[0].run_begin);
  pending_ += before_tree_.template_tail;
  position_ = before_tree_.position;
  Shapes& shapes = draft_.shapes;
  const std::uint32_t nodes = shapes.tree_starts.back();
  shapes.child_counts.resize(nodes);
  if (shapes.arity != kOrdered) shapes.slots.resize(nodes);
  draft_.node_templates.resize(nodes);
  for (DraftField& field : draft_.fields) {
    const std::uint32_t rows = field.spec.scope == Scope::node ? nodes : shapes.tree_count();
    while (!field.tokens.empty() && field.tokens.back().row >= rows) field.tokens.pop_back();
  }
}

std::uint32_t Recorder::begin_node(std::size_t at, unsigned slot) {
  Shapes& shapes = draft_.shapes;
  const std::uint32_t row = shapes.node_count();
  if (row == kMaxNodes) fail(ErrorKind::over_limit, "one tree has too many nodes");
  const bool is_root = open_.size() == kBlockAndTree;
  open(at, row);
  if (!is_root) ++shapes.child_counts[open_[open_.size() - 2].row];
  shapes.child_counts.push_back(0);
  if (shapes.arity != kOrdered)
    shapes.slots.push_back(static_cast<std::uint8_t>(is_root ? 0 : slot));
  draft_.node_templates.push_back(0);
  return row;
}

void Recorder::end_node(std::size_t at) {
  const std::uint32_t row = open_.back().row;
  draft_.node_templates[row] = close(at);
}

void Recorder::adopt_subtree(std::size_t begin, std::size_t end) {
  catch_up(begin);
  add_child(open_.back(), begin);
  ++draft_.shapes.child_counts[open_.back().row];
  position_ = narrow(end);
}

// Returns the row that the field's value belongs to.
inline std::uint32_t Recorder::begin_hole(FieldId field, std::size_t begin, std::size_t end) {
  catch_up(begin);
  position_ = narrow(end);
  open_.back().has_value_since_run = true;
  const bool of_tree = draft_.fields[field].spec.scope == Scope::tree;
  return of_tree ? draft_.shapes.tree_count() : open_.back().row;
}

void Recorder::value(FieldId field, std::size_t begin, std::size_t end, Escape escape) {
  draft_.add_token(field, begin_hole(field, begin, end), Token::in_source(begin, end, escape));
  TemplateWriter(pending_).value(field);
}

void Recorder::list(FieldId field, std::span<const Token> items) {
  if (items.empty()) return;
  const auto end_of = [](const Token& item) { return std::size_t{item.begin} + item.size; };
  const std::uint32_t row = begin_hole(field, items[0].begin, end_of(items.back()));
  for (const Token& item : items) draft_.add_token(field, row, item);
  const std::size_t gap = end_of(items[0]);
  const std::size_t gap_size = items.size() > 1 ? items[1].begin - gap : 0;
  TemplateWriter(pending_).list(field, std::string_view(draft_.text).substr(gap, gap_size));
}

void Recorder::related(FieldId field, Relative relative, std::size_t begin, std::size_t end) {
  begin_hole(field, begin, end);
  TemplateWriter(pending_).related(field, relative, {});
}

std::uint32_t Recorder::add_listed_nodes(std::span<const std::uint32_t> child_counts) {
  const std::uint32_t first = draft_.shapes.node_count();
  if (child_counts.size() > kMaxNodes - first)
    fail(ErrorKind::over_limit, "one tree has too many nodes");
  std::vector<std::uint32_t>& counts = draft_.shapes.child_counts;
  counts.insert(counts.end(), child_counts.begin(), child_counts.end());
  draft_.node_templates.resize(counts.size(), draft_.templates.intern(""));
  return first;
}

void Recorder::steps(std::string_view bytes, std::size_t begin, std::size_t end) {
  catch_up(begin);
  position_ = narrow(end);
  open_.back().has_value_since_run = true;
  pending_ += bytes;
}

void Recorder::end_block(std::size_t at) {
  catch_up(at);
  draft_.block_template = std::move(pending_);
}

}  // namespace treepack
