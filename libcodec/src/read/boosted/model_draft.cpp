#include "read/boosted/model_draft.h"

#include <optional>

namespace treepack {
namespace {

std::size_t end_of(const Token& token) { return std::size_t{token.begin} + token.size; }

}  // namespace

ModelDraft::ModelDraft(Scanner& in) : in_(in) { in.draft().shapes.arity = kBinary; }

void ModelDraft::make_room() {
  if (written_ > 0 && written_ >= in_.options().block_size) end_block(written_);
}

void ModelDraft::end_block(std::size_t at) {
  TemplateWriter out(in_.draft().block_template);
  if (in_.draft().shapes.tree_count() > 0) {
    out.begin_children();
    out.end_children(0);
  }
  out.literal(in_.text(written_, at));
  in_.end_block(at);
  field_keys_ = {};
  written_ = 0;
}

void ModelDraft::finish() {
  in_.skip(~ByteSet(""));
  end_block(in_.position());
}

NumberedTree ModelDraft::walk(std::uint32_t count, const Children& children) {
  NumberedTree tree{{}, std::vector<std::uint32_t>(count, kNoNode)};
  child_counts_.clear();
  slots_.clear();
  const std::uint32_t first_row = in_.draft().shapes.node_count();
  if (count > kMaxNodes - first_row) fail(ErrorKind::over_limit, "a tree has too many nodes");
  std::vector<std::pair<ChildLink, std::uint8_t>> waiting;
  if (count > 0) waiting.emplace_back();
  while (!waiting.empty()) {
    const auto [link, slot] = waiting.back();
    waiting.pop_back();
    const bool exists = link.number >= 0 && link.number < count;
    if (!exists || tree.rows[link.number] != kNoNode) {
      refuse(link.token.begin,
             "the child index " + std::string(in_.text(link.token)) +
                 (exists ? " leads to a node that is already in the tree" : " is out of range"));
    }
    const auto number = static_cast<std::uint32_t>(link.number);
    tree.rows[number] = first_row + static_cast<std::uint32_t>(tree.numbers.size());
    tree.numbers.push_back(number);
    ChildLink left;
    ChildLink right;
    const bool splits = children(number, left, right);
    child_counts_.push_back(splits ? 2 : 0);
    slots_.push_back(slot);
    if (splits) waiting.insert(waiting.end(), {{right, 1}, {left, 0}});
  }
  return tree;
}

// What lies between two trees goes to the second, so that the block has one run of them.
void ModelDraft::begin_tree(std::size_t at) {
  BlockDraft& draft = in_.draft();
  if (draft.shapes.tree_count() == 0) {
    TemplateWriter(draft.block_template).literal(in_.text(0, at));
    written_ = at;
  }
  Shapes& shapes = draft.shapes;
  shapes.child_counts.insert(shapes.child_counts.end(), child_counts_.begin(), child_counts_.end());
  shapes.slots.insert(shapes.slots.end(), slots_.begin(), slots_.end());
  tree_template_.clear();
}

void ModelDraft::end_tree(std::size_t at) {
  BlockDraft& draft = in_.draft();
  TemplateWriter(tree_template_).literal(in_.text(written_, at));
  written_ = at;
  draft.tree_templates.push_back(draft.templates.intern(tree_template_));
  draft.shapes.end_tree();
}

FieldId ModelDraft::field(const FieldSpec& spec, int variant) {
  const FieldId id =
      field_keys_.intern(std::string{static_cast<char>(spec.scope), static_cast<char>(spec.reading),
                                     static_cast<char>(spec.list), static_cast<char>(spec.hidden),
                                     static_cast<char>(variant)} +
                         spec.name);
  if (id == in_.draft().fields.size()) in_.draft().add_field(spec);
  return id;
}

FieldId ModelDraft::hidden_field(std::string name, Reading reading, bool list) {
  return field({std::move(name), Scope::node, reading, {}, list, true});
}

TemplateWriter ModelDraft::hole(Tokens items) {
  TemplateWriter out(tree_template_);
  out.literal(in_.text(written_, items.front().begin));
  written_ = end_of(items.back());
  return out;
}

void ModelDraft::tree_values(FieldSpec spec, Tokens items) {
  if (items.empty() || !in_.is_evenly_spaced(items)) return;
  spec.scope = Scope::tree;
  spec.list |= items.size() > 1;
  const FieldId id = field(spec);
  const std::uint32_t tree = in_.draft().shapes.tree_count();
  const std::vector<Token>& earlier = in_.draft().fields[id].tokens;
  if (!earlier.empty() && earlier.back().row == tree) return;
  for (const Token& item : items) add(id, tree, item);
  if (!spec.list) return hole(items).value(id);
  hole(items).list(id, items.size() > 1 ? in_.gap_after(items, 0) : "");
}

void ModelDraft::list_nodes(Tokens items, FieldId order, const Body& body) {
  if (items.empty() || !in_.is_evenly_spaced(items)) return;
  TemplateWriter out = hole(items);
  out.begin_each(order, false, items.size() > 1 ? in_.gap_after(items, 0) : "");
  body(out);
  out.end_each();
}

// The text after each group is stored too if groups are empty or set apart, as linear leaves are.
void ModelDraft::list_groups(Tokens items, FieldId order, FieldId field,
                             std::span<const std::uint32_t> rows,
                             std::span<const std::uint32_t> counts) {
  std::optional<std::string_view> separator;
  bool groups_are_even = true;
  std::vector<Token> gaps;
  for (std::size_t group = 0, at = 0; group < rows.size(); ++group) {
    for (const std::size_t end = at + counts[group]; at < end; ++at) {
      add(field, rows[group], items[at]);
      if (at + 1 == items.size()) continue;
      const std::string_view gap = in_.gap_after(items, at);
      if (at + 1 < end) {
        if (!separator) separator = gap;
        groups_are_even &= gap == *separator;
      } else {
        gaps.push_back(Token::in_source(end_of(items[at]), items[at + 1].begin));
        gaps.back().row = rows[group];
      }
    }
  }
  if (items.empty() || !groups_are_even) return;
  if (gaps.size() + 1 == rows.size() && in_.is_evenly_spaced(items)) {
    const std::string_view between = items.size() > 1 ? in_.gap_after(items, 0) : "";
    return list_nodes(items, order, [&](TemplateWriter& out) { out.list(field, between); });
  }
  const FieldId after = hidden_field(in_.draft().fields[field].spec.name + " gap", Reading::text);
  for (const Token& gap : gaps) add(after, gap.row, gap);
  TemplateWriter out = hole(items);
  out.begin_each(order, false, {});
  out.list(field, separator.value_or(""));
  out.value(after);
  out.end_each();
}

void ModelDraft::refuse(std::size_t at, const std::string& cause) const {
  throw SyntaxFault(at, "tree " + std::to_string(in_.tree_number()) + ": " + cause);
}

std::int64_t ModelDraft::integer(const Token& token, std::string_view array) const {
  const std::optional<std::int64_t> value = parse_integer(in_.text(token));
  if (value) return *value;
  refuse(token.begin,
         quoted_excerpt(in_.text(token)) + " in " + std::string(array) + " is not a whole number");
}

}  // namespace treepack
