#include "read/json/json_rows.h"

#include <map>
#include <set>

#include "read/json/preorder.h"
#include "read/table/names.h"

namespace treepack {
namespace {

// The members of the first rows.
class RowSample {
 public:
  RowSample(Scanner& in, const JsonPath& path) : in_(in) {
    constexpr std::size_t kReach = std::size_t{1} << 20;
    constexpr std::size_t kRowsToShowKeys = 256;
    in.look_ahead([&] {
      PathWalker walker(in, path);
      std::optional<std::size_t> begin;
      while (!is_nested_ && in.position() < begin.value_or(in.position()) + kReach &&
             walker.next()) {
        if (!begin) begin = in.position();
        take_row();
        if (rows_ == kRowsToShowKeys && members_.empty()) break;
      }
      is_whole_ = in.at_end();
    });
  }

  std::optional<RowKeys> keys() const {
    const PackOptions& options = in_.options();
    const bool is_told = !options.parent_column.empty() || !options.id_column.empty();
    if (!is_told && (is_nested_ || rows_ < 2)) return std::nullopt;
    std::optional<RowKeys> best;
    std::pair<double, int> best_merit;
    for (const auto& [link, links] : members_) {
      const int link_score = score_as_link(link, links);
      if (link_score == 0) continue;
      for (const auto& [id, ids] : members_) {
        const int id_score = options.id_column.empty() ? id_name_score(id)
                             : id == options.id_column ? 1
                                                       : 0;
        if (id_score == 0 || id == link || ids.is_list) continue;
        const std::pair merit(share_found(links, ids), 5 * link_score + id_score);
        // Rows may come in any order, so in a sample most links can lead outside it.
        const bool is_likely = is_told || merit.first > (is_whole_ ? 0.5 : 0);
        if (!is_likely || (best && merit <= best_merit)) continue;
        best = {id, link, links.is_list};
        best_merit = merit;
      }
    }
    return best;
  }

 private:
  struct Member {
    std::set<std::string, std::less<>> values;
    bool is_list = false;
  };

  void take_row() {
    constexpr std::size_t kMostMembers = 256;
    JsonCursor cursor(in_);
    cursor.next();
    ++rows_;
    std::vector<Token> items;
    for (JsonItem item = cursor.next(); item.kind != JsonItem::Kind::close; item = cursor.next()) {
      const std::string key(in_.text(item.key));
      const bool is_list = item.kind == JsonItem::Kind::array && cursor.take_flat_array(items);
      if (!is_list && !item.is_value()) {
        is_nested_ |= item.is_container() && (is_any_word(key, {"children", "left", "right"}) ||
                                              key == in_.options().children_key);
        if (is_nested_ && in_.options().parent_column.empty()) return;
        cursor.skip(item);
      } else if (members_.size() < kMostMembers && may_be_key(key)) {
        if (!is_list) items.assign(1, item.token);
        if (items.empty()) continue;
        Member& member = members_[key];
        member.is_list |= is_list;
        for (const Token& value : items) member.values.emplace(in_.text(value));
      }
    }
  }

  bool may_be_key(std::string_view key) const {
    return key == in_.options().id_column || id_name_score(key) > 0 || score_as_link(key, {}) > 0 ||
           score_as_link(key, {{}, true}) > 0;
  }

  int score_as_link(std::string_view key, const Member& member) const {
    const PackOptions& options = in_.options();
    if (!options.parent_column.empty())
      return key == options.parent_column && !member.is_list ? 1 : 0;
    if (!options.children_key.empty()) return key == options.children_key && member.is_list ? 1 : 0;
    if (member.is_list) return names_edge_end(key) && is_word(key.substr(0, 5), "child") ? 1 : 0;
    return parent_name_score(key) >= 3 || is_word(key, "pid") ? 1 + parent_name_score(key) : 0;
  }

  static double share_found(const Member& links, const Member& ids) {
    double asked = 0;
    double found = 0;
    for (const std::string& link : links.values) {
      const bool has_row = ids.values.contains(link);
      asked += has_row || !marks_no_parent(link) ? 1 : 0;
      found += has_row ? 1 : 0;
    }
    return asked == 0 ? 0 : found / asked;
  }

  Scanner& in_;
  std::map<std::string, Member> members_;
  std::size_t rows_ = 0;
  bool is_nested_ = false;
  bool is_whole_ = false;
};

}  // namespace

std::optional<RowKeys> find_row_keys(Scanner& in, const JsonPath& path) {
  return RowSample(in, path).keys();
}

JsonRows::JsonRows(Scanner& in, const JsonPath& path, const RowKeys& keys) : in_(in), keys_(keys) {
  const std::size_t begin = in.position();
  std::vector<Token> parents;
  std::vector<Edge> edges;
  for (PathWalker walker(in, path); walker.next();) collect_row(parents, edges);
  in.seek(begin);
  std::vector<std::uint32_t> edge_rows;
  links_ = keys.names_children ? link_by_edges(in, ids_, edges, edge_rows)
                               : link_by_parents(in, ids_, parents);
}

void JsonRows::collect_row(std::vector<Token>& parents, std::vector<Edge>& edges) {
  JsonCursor cursor(in_);
  Row row{cursor.next().token.begin};
  Token id = Token::in_source(row.begin, row.begin);
  Token parent;
  const std::size_t first_edge = edges.size();
  for (JsonItem item = cursor.next(); item.kind != JsonItem::Kind::close; item = cursor.next()) {
    const bool is_link = row.link == 0 && in_.text(item.key) == keys_.link;
    if (is_link && keys_.names_children && item.kind == JsonItem::Kind::array) {
      if (!cursor.take_flat_array(items_))
        throw SyntaxFault(item.token.begin, "expected a list of ids");
      for (const Token& child : items_) edges.push_back({{}, child});
      row.link = item.token.begin;
    } else if (is_link && !keys_.names_children && item.is_value()) {
      parent = item.token;
      row.link = item.token.begin;
    } else if (id.size == 0 && item.is_value() && in_.text(item.key) == keys_.id) {
      id = item.token;
    } else {
      cursor.skip(item);
    }
  }
  for (Edge& edge : std::span(edges).subspan(first_edge)) edge.parent = id;
  row.end = static_cast<std::uint32_t>(in_.position());
  rows_.push_back(row);
  ids_.push_back(id);
  parents.push_back(parent);
}

void JsonRows::warn_of_orphans() { treepack::warn_of_orphans(in_, links_); }

void JsonRows::add_fields(Recording& out) {
  const bool has_strings =
      std::ranges::any_of(ids_, [](const Token& id) { return id.escape == Escape::json; });
  const Reading reading = has_strings ? Reading::text : Reading::guess;
  id_ = out.keys().reserve({unescape(keys_.id, Escape::json), Scope::node, reading});
  later_children_ = in_.draft().add_field(
      {.name = "later children", .reading = reading, .list = true, .hidden = true});
}

bool JsonRows::read(const JsonItem& item, JsonCursor& cursor, Recording& out) {
  const std::uint32_t row = out.recorder().open_row();
  if (item.is_value() && item.token.begin == ids_[row].begin) {
    out.value(id_, item.token);
    return true;
  }
  if (item.token.begin != rows_[row].link) return false;
  if (!keys_.names_children) {
    // What a root has there stays in its template.
    if (links_.parents[row] == kNoNode) return true;
    out.recorder().related(id_, Relative::parent, item.token.begin,
                           std::size_t{item.token.begin} + links_.link_sizes[row]);
    return true;
  }
  cursor.take_flat_array(items_);
  std::span<const Token> children = items_;
  for (const Relative relative : {Relative::first_child, Relative::second_child}) {
    if (children.empty()) break;
    out.recorder().related(id_, relative, children[0].begin,
                           std::size_t{children[0].begin} + children[0].size);
    children = children.subspan(1);
  }
  const bool is_one_column = std::ranges::all_of(children, [&](const Token& child) {
    return child.escape == Escape::json ||
           spells_integer(in_.text(child), parse_integer(in_.text(child)).value_or(0));
  });
  if (is_one_column && in_.is_evenly_spaced(children))
    out.recorder().list(later_children_, children);
  return true;
}

// Each row's template takes in the text up to the next row, and the block lists them.
void JsonRows::join(BlockDraft& draft) const {
  if (rows_.empty()) return;
  const std::string_view text = draft.text;
  const FieldId order = draft.add_field({.name = "row", .hidden = true});
  std::string joined;
  for (std::uint32_t row = 0; row < rows_.size(); ++row) {
    draft.add_token(order, row, Token::of_integer(row));
    if (row + 1 == rows_.size()) break;
    joined = draft.templates[draft.node_templates[row]];
    TemplateWriter(joined).literal(
        text.substr(rows_[row].end, rows_[row + 1].begin - rows_[row].end));
    draft.node_templates[row] = draft.templates.intern(joined);
  }
  move_node_rows(links_.nodes, draft);
  draft.shapes = links_.shapes;
  draft.tree_templates.clear();
  draft.block_template.clear();
  TemplateWriter out(draft.block_template);
  out.literal(text.substr(0, rows_[0].begin));
  out.begin_each(order, false, {});
  out.end_each();
  out.literal(text.substr(rows_.back().end));
}

}  // namespace treepack
