#include "read/json/json_plan.h"

#include "read/json/tree_hint.h"

namespace treepack {
namespace {

// Rows are linked in memory, so a longer text is taken for them only if the user says so.
constexpr std::size_t kLongestGuessedRows = std::size_t{256} << 20;

// What the members of the first document show of the program that wrote it.
struct Wrapper {
  bool has_tree_object = false;
  bool has_newick = false;
  bool has_meta = false;
  bool has_placements = false;
  bool has_tree_structure = false;
  bool has_call_frames = false;
  bool has_profile_head = false;
};

// Whether the object here, or the first in the array here, has the member. Stays put.
bool leads_to_member(Scanner& in, const JsonItem& item, std::string_view key) {
  bool found = false;
  in.look_ahead([&] {
    in.seek(item.token.begin);
    JsonCursor cursor(in);
    JsonItem object = cursor.next();
    if (object.kind == JsonItem::Kind::array) object = cursor.next();
    if (object.kind != JsonItem::Kind::object) return;
    for (JsonItem member = cursor.next(); member.kind != JsonItem::Kind::close;
         member = cursor.next()) {
      found = in.text(member.key) == key;
      if (found) return;
      cursor.skip(member);
    }
  });
  return found;
}

Wrapper look_at_wrapper(Scanner& in) {
  Wrapper found;
  in.look_ahead([&] {
    JsonCursor cursor(in);
    if (cursor.next().kind != JsonItem::Kind::object) return;
    for (JsonItem item = cursor.next(); item.kind != JsonItem::Kind::close; item = cursor.next()) {
      const std::string key(in.text(item.key));
      if (item.is_container()) {
        found.has_tree_object |= key == "tree" && leads_to_member(in, item, "node_attrs");
        found.has_meta |= key == "meta";
        found.has_placements |= key == "placements";
        found.has_tree_structure |=
            key == "tree_info" && leads_to_member(in, item, "tree_structure");
        found.has_call_frames |= key == "nodes" && leads_to_member(in, item, "callFrame");
        found.has_profile_head |= key == "head" && leads_to_member(in, item, "functionName");
      } else if (key == "tree") {
        found.has_newick |= in.text(item.token).find(");") != std::string_view::npos ||
                            in.text(item.token).ends_with(';');
      }
      cursor.skip(item);
    }
  });
  return found;
}

JsonPlan plan_rows(Scanner& in, const JsonPath& root, const RowKeys& keys) {
  JsonPlan plan{Dialect::json_rows, JsonNesting::none, root};
  plan.rows = std::make_unique<JsonRows>(in, root, keys);
  plan.rows->warn_of_orphans();
  return plan;
}

// Rows that turn out not to be a forest are read as other JSON is.
std::optional<JsonPlan> guess_rows(Scanner& in, const JsonPath& root) {
  const std::optional<RowKeys> keys = find_row_keys(in, root);
  if (!keys) return std::nullopt;
  const std::size_t begin = in.position();
  const std::string cause = "these objects seem to be linked by " + quoted_excerpt(keys->link);
  if (in.byte_at(begin + kLongestGuessedRows) != kEndOfText) {
    in.warn(begin, cause + ", but in a text this long that needs the dialect json-rows",
            Remedy::name_dialect);
    return std::nullopt;
  }
  try {
    return plan_rows(in, root, *keys);
  } catch (const SyntaxFault& fault) {
    in.seek(begin);
    in.warn(fault.at, cause + ", but are not read so: " + fault.cause);
    return std::nullopt;
  }
}

JsonPlan plan_nested(Scanner& in, const JsonPath& root) {
  JsonPlan plan{Dialect::json_tree, JsonNesting::children, root, in.options().children_key};
  const std::size_t begin = in.position();
  if (!PathWalker(in, root).next()) {
    throw SyntaxFault(begin, "the text has no object at " + quoted_excerpt(in.options().root_path),
                      Remedy::name_root);
  }
  if (plan.children_key.empty()) plan.nesting = survey_json(in).nesting;
  in.seek(begin);
  return plan;
}

JsonPath usual_root(const Wrapper& wrapper) {
  if (wrapper.has_tree_object) return {"tree"};
  if (wrapper.has_call_frames) return {"nodes"};
  if (wrapper.has_profile_head) return {"head"};
  return {};
}

JsonPlan plan_lightgbm_dump() {
  return {Dialect::lightgbm_dump, JsonNesting::sides, JsonPath{"tree_info"}};
}

JsonPlan plan_as_told(Scanner& in, Dialect named) {
  const PackOptions& options = in.options();
  const JsonPath root = options.root_path.empty() ? usual_root(look_at_wrapper(in))
                                                  : parse_json_path(options.root_path);
  if (named == Dialect::json_tree) return plan_nested(in, root);
  const bool needs_rows =
      named == Dialect::json_rows || !options.id_column.empty() || !options.parent_column.empty();
  if (!needs_rows) {
    std::optional<JsonPlan> rows = guess_rows(in, root);
    return rows ? *std::move(rows) : plan_nested(in, root);
  }
  if (const std::optional<RowKeys> keys = find_row_keys(in, root))
    return plan_rows(in, root, *keys);
  throw SyntaxFault(in.position(),
                    "the first objects have no pair of members that could be ids and parents",
                    Remedy::name_columns);
}

JsonPlan plan_by_content(Scanner& in) {
  const JsonSurvey survey = survey_json(in);
  if (survey.dialect != Dialect::json) return {survey.dialect, survey.nesting};
  if (std::optional<JsonPlan> rows = guess_rows(in, {})) return *std::move(rows);
  if (survey.nesting != JsonNesting::members) return {Dialect::json, survey.nesting};
  const Wrapper wrapper = look_at_wrapper(in);
  if (wrapper.has_newick && wrapper.has_placements) return {Dialect::jplace};
  if (wrapper.has_tree_structure) return plan_lightgbm_dump();
  if (wrapper.has_call_frames) {
    if (std::optional<JsonPlan> rows = guess_rows(in, {"nodes"})) return *std::move(rows);
  } else if ((wrapper.has_tree_object && wrapper.has_meta) || wrapper.has_profile_head) {
    return {Dialect::json_tree, JsonNesting::children, usual_root(wrapper)};
  }
  hint_at_inner_tree(in);
  return {};
}

}  // namespace

JsonPlan plan_json(Scanner& in, Dialect named) {
  const PackOptions& options = in.options();
  switch (named) {
    case Dialect::json: return {named, survey_json(in).nesting};
    case Dialect::xgboost_dump: return {named, JsonNesting::children};
    case Dialect::lightgbm_dump:
      if (look_at_wrapper(in).has_tree_structure) return plan_lightgbm_dump();
      throw SyntaxFault(in.position(),
                        "expected a LightGBM dump, with an array named \"tree_info\"");
    default: break;
  }
  const bool is_told = named != Dialect::none || !options.root_path.empty() ||
                       !options.children_key.empty() || !options.id_column.empty() ||
                       !options.parent_column.empty();
  return is_told ? plan_as_told(in, named) : plan_by_content(in);
}

}  // namespace treepack
