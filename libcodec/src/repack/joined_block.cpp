#include "repack/joined_block.h"

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "base/bytes.h"
#include "base/checksum.h"
#include "base/tabulate.h"
#include "convert/json_values.h"
#include "read/json_columns.h"
#include "read/unread_text.h"

namespace treepack {
namespace {

// Types that one field can take, by what else its block holds.
char kind_of_type(const ColumnHeader& column) {
  if (column.type == Type::bytes || column.label) return 't';
  return column.type == Type::boolean ? 'b' : 'n';
}

// JSON text is known by the marker after it, and its leads by following that.
ColumnUnion::Member member_for(std::span<const Column> columns, std::size_t number, bool is_first) {
  const auto is_marked = [&](std::size_t at) {
    return at + 1 < columns.size() && marks_json_text(columns[at + 1]);
  };
  ColumnUnion::Member member{key_without_type(columns[number]) + kind_of_type(columns[number])};
  put_sized(member.key, is_marked(number) ? columns[number + 1].name : "");
  const bool is_lead = is_marked(number) && columns[number + 1].name == kJsonLead.marker;
  member.is_attached = !is_first && (is_lead || marks_json_text(columns[number]));
  return member;
}

void append_spelled_rows(const Column& from, std::uint32_t first, std::uint32_t end,
                         std::uint32_t new_first, Column& to) {
  Budget budget;
  const bool is_spelled = !from.spellings.empty() || !to.spellings.empty();
  const auto spell_the_rest = [&] {
    while (is_spelled && to.spelling_ids.size() < to.size()) to.append_spelling({}, budget);
  };
  spell_the_rest();
  to.append_rows(from, first, end, new_first, budget);
  spell_the_rest();
}

}  // namespace

bool marks_json_text(const ColumnHeader& column) {
  return column.hidden && (is_json_marker(column.name) || column.name == kJsonLead.marker);
}

void JoinedBlock::append(const TextBlock& source, TextPiece piece) {
  traits_ = *source.block().layout;
  text_ += source.text_of(piece);
  has_unread_text_ |= source.has_unread_text();
  append_templates(source, piece, append_values(source, piece));
  const Shapes& shapes = source.block().forest.shapes;
  for (std::uint32_t tree = piece.first; tree < piece.last; ++tree) {
    forest_.shapes.arity = shapes.arity;
    forest_.shapes.append(shapes.tree(tree));
    weight_ += 1 + shapes.tree(tree).node_count();
  }
  ++pieces_;
}

Renumbering JoinedBlock::append_values(const TextBlock& source, TextPiece piece) {
  const ForestData& from = source.block().forest;
  std::vector<std::uint32_t> kept;
  std::vector<ColumnUnion::Member> members;
  for (std::uint32_t number = 0; number < from.columns.size(); ++number) {
    if (source.role_of(number) == TextBlock::Role::absorbed) continue;
    kept.push_back(number);
    members.push_back(member_for(from.columns, number, members.empty()));
    if (source.role_of(number) == TextBlock::Role::order) put_varint(members.back().key, pieces_);
  }
  const std::vector<std::uint32_t> fields = fields_.add(members);

  Renumbering columns(from.columns.size());
  for (std::size_t at = 0; at < kept.size(); ++at) {
    const Column& column = from.columns[kept[at]];
    const auto [found, is_new] = column_numbers_.try_emplace(
        {fields[at], column.type, column.label}, forest_.columns.size());
    if (is_new) static_cast<ColumnHeader&>(forest_.columns.emplace_back()) = column;
    columns[kept[at]] = {found->second, found->second + 1};

    Column& to = forest_.columns[found->second];
    const auto row_of = [&](std::uint32_t tree) {
      return column.scope == Scope::node ? from.shapes.tree_starts[tree] : tree;
    };
    const std::size_t known_spellings = to.spellings.size();
    weight_ -= to.size() + to.strings.all_bytes().size();
    append_spelled_rows(column, row_of(piece.first), row_of(piece.last),
                        forest_.row_count(column.scope), to);
    weight_ += to.size() + to.strings.all_bytes().size();
    for (const Spelling& spelling : std::span(to.spellings).subspan(known_spellings))
      weight_ += spelling.text.size();
  }
  return columns;
}

void JoinedBlock::append_templates(const TextBlock& source, TextPiece piece,
                                   const Renumbering& columns) {
  std::unordered_map<const Step*, std::uint32_t> adopted;
  const auto adopt = [&](std::span<const Step> steps) {
    const auto [found, is_new] = adopted.try_emplace(steps.empty() ? nullptr : steps.data());
    if (is_new) found->second = templates_.intern(renumbered(steps, columns));
    return found->second;
  };
  weight_ -= templates_.all_bytes().size();
  for (std::uint32_t tree = piece.first; tree < piece.last; ++tree) {
    is_gap_literal_ &= source.put_gap(tree, columns, gap_);
    show_tree_after_gap();
    tree_templates_.push_back(adopt(source.steps_of_tree(tree)));
  }
  if (piece.last == source.tree_count())
    is_gap_literal_ &= source.put_gap(piece.last, columns, gap_);

  const std::vector<std::uint32_t>& starts = source.block().forest.shapes.tree_starts;
  for (std::uint32_t node = starts[piece.first]; node < starts[piece.last]; ++node) {
    node_templates_.push_back(adopt(source.steps_of_node(node)));
  }
  shows_nodes_ |= source.shows_nodes();
  weight_ += templates_.all_bytes().size();
}

void JoinedBlock::show_tree_after_gap() {
  if (run_length_ == 1 && is_gap_literal_) separator_ = gap_;
  if (run_length_ == 0 || !is_gap_literal_ || gap_ != separator_) end_run(run_length_);
  ++run_length_;
  gap_.clear();
  is_gap_literal_ = true;
}

// Writes the run and the gap after it. A count of 0 is all the trees that are left.
void JoinedBlock::end_run(std::uint32_t count) {
  if (run_length_ > 0) {
    TemplateWriter(own_template_).begin_children();
    own_template_ += std::exchange(separator_, {});
    TemplateWriter(own_template_).end_children(count);
  }
  own_template_ += gap_;
  run_length_ = 0;
}

std::uint32_t JoinedBlock::add_template_column(const std::vector<std::uint32_t>& ids, Scope scope) {
  if (ids.empty()) return kNoColumn;
  Column& column = forest_.columns.emplace_back();
  static_cast<ColumnHeader&>(column) = {{"", Type::uint64, scope}, true};
  column.words.assign(ids.begin(), ids.end());
  column.rows = tabulate<std::uint32_t>(ids.size(), [](std::size_t row) { return row; });
  return static_cast<std::uint32_t>(forest_.columns.size() - 1);
}

JoinedBlock::Finished JoinedBlock::finish() && {
  Finished finished;
  std::vector<Column> as_met = std::exchange(forest_.columns, {});
  Renumbering columns(as_met.size());
  for (const std::uint32_t field : fields_.order()) {
    const auto first = static_cast<std::uint32_t>(forest_.columns.size());
    std::uint32_t last = first;
    for (auto entry = column_numbers_.lower_bound({field, Type{}, false});
         entry != column_numbers_.end() && std::get<0>(entry->first) == field; ++entry, ++last) {
      Column& column = forest_.columns.emplace_back(std::move(as_met[entry->second]));
      if (column.spellings.size() == 1) column.spelling_ids.clear();
      columns[entry->second] = {last, last + 1};
    }
    finished.fields.push_back({first, last});
  }

  end_run(0);
  if (has_unread_text_) own_template_.insert(0, 1, kUnreadTextMark);
  templates_.add(own_template_);
  Layout& layout = finished.block.layout.emplace(Layout{traits_});
  const Program program(templates_, as_met.size());
  for (std::size_t id = 0; id < program.size(); ++id) {
    layout.templates.add(renumbered(program[id].steps, columns));
  }
  layout.tree_template_column = add_template_column(tree_templates_, Scope::tree);
  if (shows_nodes_) layout.node_template_column = add_template_column(node_templates_, Scope::node);
  layout.text_size = text_.size();
  layout.text_checksum = checksum(text_);
  finished.block.forest = std::move(forest_);
  finished.text = std::move(text_);
  return finished;
}

}  // namespace treepack
