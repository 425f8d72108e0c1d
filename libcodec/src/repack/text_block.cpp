#include "repack/text_block.h"

#include <algorithm>
#include <utility>

#include "base/failure.h"
#include "base/tabulate.h"
#include "file/file_index.h"
#include "layout/whitespace.h"
#include "read/long_literals.h"
#include "shape/topology.h"
#include "spelling/value_text.h"

namespace treepack {
namespace {

bool names_column(const Step& step) {
  return step.kind == Step::Kind::each || (step.is_flat() && step.kind != Step::Kind::literal);
}

bool shows_own_templates(const Step& step) {
  return step.kind == Step::Kind::each && step.body_size == 0;
}

// Visits the steps that are in no body.
template <class Visit>
void for_each_outer_step(std::span<const Step> steps, Visit visit) {
  for (std::size_t at = 0; at < steps.size(); at += 1 + steps[at].body_size) visit(steps[at]);
}

}  // namespace

char start_of_last_line(std::string_view text, char before) {
  const std::string_view line = last_line(text);
  if (line.size() == text.size() && (text.empty() || !ends_line(before))) return before;
  return line.empty() ? '\n' : line[0];
}

TextBlock::TextBlock(Block decoded, Budget& budget)
    : block_(std::move(decoded)),
      text_(render(block_, budget, &spans_)),
      program_(block_.layout->templates, block_.forest.columns.size()) {
  if (block_.layout->encoding != TextEncoding::bytes) encode_text(text_, block_.layout->encoding);
  if (!find_gaps(budget)) {
    gaps_.clear();
    return;
  }
  find_roles();
  survey_templates();
  find_cuts();
}

bool TextBlock::find_gaps(Budget& budget) {
  const std::span<const Step> steps = own_steps();
  bool is_usual = std::ranges::none_of(
      steps, [](const Step& step) { return step.kind == Step::Kind::whitespace; });
  const Step* gap = steps.data();
  for_each_outer_step(steps, [&](const Step& step) {
    is_usual &= !step.is_flat() || step.kind == Step::Kind::literal;
    const std::size_t trees_left = tree_count() - gaps_.size();
    if (step.kind != Step::Kind::children || trees_left == 0) return;
    gaps_.emplace_back(gap, &step);
    gaps_.insert(gaps_.end(), (step.number == 0 ? trees_left : step.number) - 1, step.body());
    gap = &step + 1 + step.body_size;
  });
  if (!is_usual || (!gaps_.empty() && gaps_.size() < tree_count())) return false;
  gaps_.emplace_back(gap, steps.data() + steps.size());
  if (gaps_.size() > tree_count()) return true;

  // It shows no trees, but lists their nodes, as a table does.
  shows_trees_ = false;
  gaps_.resize(tree_count() + std::size_t{1});
  if (!list_by_tree(budget)) spans_.assign(tree_count(), {text_.size(), text_.size()});
  return true;
}

// Where each tree's rows are together, the tree can list them itself, and then needs no other.
bool TextBlock::list_by_tree(Budget& budget) {
  const std::span<const Step> steps = own_steps();
  const auto listing = std::ranges::find_if(steps, shows_own_templates);
  if (listing == steps.end()) return false;
  const std::span<const Step> before(steps.begin(), listing);
  const std::span<const Step> after(listing + 1, steps.end());

  std::vector<Column>& columns = block_.forest.columns;
  const auto same = tabulate<ColumnRun>(columns.size(), [](std::size_t column) {
    return ColumnRun{static_cast<std::uint32_t>(column), static_cast<std::uint32_t>(column + 1)};
  });
  Layout trial = *block_.layout;
  Column& numbers = columns.emplace_back();
  numbers.type = Type::uint64;
  numbers.scope = Scope::tree;
  numbers.rows = tabulate<std::uint32_t>(tree_count(), [](std::size_t tree) { return tree; });
  numbers.words.assign(tree_count(), trial.templates.add(renumbered({listing, 1}, same)));
  trial.tree_template_column = static_cast<std::uint32_t>(columns.size() - 1);
  std::string own = renumbered(before, same);
  TemplateWriter(own).begin_children();
  TemplateWriter(own).end_children(0);
  trial.templates.add(own + renumbered(after, same));

  std::swap(trial, *block_.layout);
  Budget again(budget.limits());
  const bool is_same = if_valid([&] { return render(block_, again, &spans_) == text_; }) == true;
  std::swap(trial, *block_.layout);
  columns.pop_back();
  if (!is_same) return false;
  steps_of_every_tree_ = {listing, 1};
  gaps_.front() = before;
  gaps_.back() = after;
  return true;
}

// As `move_long_literals` leaves one: all the values of a hidden list, at one node.
bool TextBlock::is_moved_literal(const Step& step) const {
  if (step.kind != Step::Kind::each || step.body_size != 1) return false;
  const Step& list = step.body()[0];
  if (list.kind != Step::Kind::list || !list.text.empty()) return false;
  const Column& order = block_.forest.columns[step.number];
  const Column& lines = block_.forest.columns[list.number];
  const auto is_unnamed = [](const Column& column) { return column.hidden && column.name.empty(); };
  return is_unnamed(order) && is_unnamed(lines) && lines.scope == Scope::node &&
         order.size() == 1 && lines.size() > 0 && lines.rows.front() == order.rows[0] &&
         lines.rows.back() == order.rows[0];
}

void TextBlock::find_roles() {
  roles_.assign(block_.forest.columns.size(), Role::plain);
  std::vector<bool> is_needed(roles_.size());
  const auto need = [&](std::span<const Step> steps) {
    for (const Step& step : steps) {
      if (names_column(step)) is_needed[step.number] = true;
    }
  };
  const Layout& layout = *block_.layout;
  std::vector<std::uint32_t> absorbed{layout.node_template_column, layout.tree_template_column};
  for (std::size_t id = 0; id + 1 < program_.size(); ++id) need(program_[id].steps);
  need(steps_of_every_tree_);
  for (const std::span<const Step> gap : gaps_) {
    for_each_outer_step(gap, [&](const Step& step) {
      if (is_moved_literal(step)) {
        has_moved_literals_ = true;
        absorbed.insert(absorbed.end(), {step.number, step.body()[0].number});
      } else if (step.kind == Step::Kind::each) {
        roles_[step.number] = Role::order;
        need({&step, 1 + std::size_t{step.body_size}});
      }
    });
  }
  for (const std::uint32_t column : absorbed) {
    if (column != kNoColumn && !is_needed[column]) roles_[column] = Role::absorbed;
  }
}

void TextBlock::survey_templates() {
  std::vector<bool> reaches_nodes(program_.size());
  for (std::size_t id = 0; id < program_.size(); ++id) {
    for (const Step& step : program_[id].steps) {
      if (step.kind == Step::Kind::children || shows_own_templates(step)) reaches_nodes[id] = true;
      if (step.kind != Step::Kind::whitespace) continue;
      (static_cast<Whitespace>(step.option) == Whitespace::indent ? indents_ : aligns_) = true;
    }
  }
  shows_nodes_ = std::ranges::any_of(own_steps(), shows_own_templates);
  const std::uint32_t column = block_.layout->tree_template_column;
  for (std::uint32_t tree = 0; shows_trees_ && tree < tree_count(); ++tree) {
    shows_nodes_ |=
        reaches_nodes[column == kNoColumn ? 0 : block_.forest.columns[column].words[tree]];
  }
}

void TextBlock::find_cuts() {
  // A listing in a gap must stay with the trees whose nodes it lists. Each tree notes the last one
  // that must be in its piece.
  const Shapes& shapes = block_.forest.shapes;
  std::vector<std::uint32_t> tied_to(tree_count() + std::size_t{1});
  for (std::uint32_t gap = 0; gap <= tree_count() && tree_count() > 0; ++gap) {
    for_each_outer_step(gaps_[gap], [&](const Step& step) {
      if (step.kind != Step::Kind::each || is_moved_literal(step)) return;
      const std::vector<std::uint32_t>& rows = block_.forest.columns[step.number].rows;
      if (rows.empty()) return;
      std::uint32_t& last = tied_to[std::min(gap, tree_of(shapes, rows.front()))];
      last = std::max({last, gap, tree_of(shapes, rows.back())});
    });
  }

  can_cut_.assign(tree_count(), false);
  const bool has_text_by_tree = shows_trees_ || !steps_of_every_tree_.empty();
  std::uint32_t tied = 0;
  char line_start = '\n';
  for (std::uint32_t tree = 1; has_text_by_tree && tree < tree_count(); ++tree) {
    tied = std::max(tied, tied_to[tree - 1]);
    line_start = start_of_last_line(text_of({tree - 1, tree}), line_start);
    const bool splits_letter = block_.layout->encoding != TextEncoding::bytes &&
                               (text_[offset_of_cut(tree)] & 0xC0) == 0x80;
    can_cut_[tree] = tied < tree && !splits_letter && can_follow(line_start, tree);
  }
}

std::size_t TextBlock::offset_of_cut(std::uint32_t tree) const {
  return tree == 0 ? 0 : spans_[tree - 1].end;
}

std::string_view TextBlock::text_of(TextPiece piece) const {
  const std::size_t end = piece.last == tree_count() ? text_.size() : offset_of_cut(piece.last);
  return text().substr(0, end).substr(offset_of_cut(piece.first));
}

TextPiece TextBlock::piece_from(std::uint32_t first, std::uint64_t size) const {
  std::uint32_t last = std::min(first + 1, tree_count());
  while (last < tree_count() && (!can_cut_[last] || text_of({first, last}).size() < size)) ++last;
  return {first, last};
}

// A hole for blanks looks back to the start of a line, which must not be far enough to matter.
bool TextBlock::can_follow(char line_start, std::uint32_t first) const {
  if (ends_line(line_start) || (!indents_ && !aligns_) || first == tree_count()) return true;
  const std::string_view rest = text().substr(offset_of_cut(first));
  const std::string_view gap = rest.substr(0, spans_[first].begin - offset_of_cut(first));
  if (find_line_end(gap) < gap.size()) return true;
  return !aligns_ && !is_blank(line_start) && !rest.empty() && !is_blank(rest[0]);
}

bool TextBlock::has_unread_text() const {
  return !own_steps().empty() && own_steps()[0].kind == Step::Kind::mirror;
}

bool TextBlock::has_long_literals() const {
  return std::ranges::any_of(own_steps(), [](const Step& step) {
    return step.kind == Step::Kind::literal && is_long_literal(step.text);
  });
}

std::span<const Step> TextBlock::steps_at(std::uint32_t column, std::uint32_t row) const {
  const std::uint64_t id = column == kNoColumn ? 0 : block_.forest.columns[column].words[row];
  // A row that is never shown may have any number.
  return id < program_.size() ? program_[id].steps : std::span<const Step>();
}

std::span<const Step> TextBlock::steps_of_tree(std::uint32_t tree) const {
  return shows_trees_ ? steps_at(block_.layout->tree_template_column, tree) : steps_of_every_tree_;
}

std::span<const Step> TextBlock::steps_of_node(std::uint32_t node) const {
  return shows_nodes_ ? steps_at(block_.layout->node_template_column, node)
                      : std::span<const Step>();
}

bool TextBlock::put_gap(std::uint32_t tree, const Renumbering& columns, std::string& out) const {
  bool is_literal = true;
  for_each_outer_step(gaps_[tree], [&](const Step& step) {
    if (is_moved_literal(step)) {
      const Column& lines = block_.forest.columns[step.body()[0].number];
      std::string literal;
      for (std::uint32_t index = 0; index < lines.size(); ++index)
        put_spelled(lines, index, literal);
      TemplateWriter(out).literal(literal);
    } else if (step.kind == Step::Kind::literal) {
      TemplateWriter(out).literal(step.text);
    } else if (step.kind == Step::Kind::each) {
      out += renumbered({&step, 1 + std::size_t{step.body_size}}, columns);
      is_literal = false;
    }
  });
  return is_literal;
}

}  // namespace treepack
