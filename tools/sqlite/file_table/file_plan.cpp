// A plan's number is the column whose text is looked up, if any is. The word for that is "text=",
// "text==" for IS, or "text=in" for a whole list. A last word has the columns used, in hexadecimal.
#include "file_table/file_plan.h"

#include <algorithm>
#include <charconv>
#include <iterator>
#include <string_view>

#include "errors.h"

namespace treepack::sqlite {
namespace {

constexpr std::string_view kColumnsWord = "columns:";

// Nothing but a file's size and its trees are known while planning. These only rank the plans.
struct Estimate {
  static constexpr double kBytesForNode = 4;
  static constexpr double kLeastNodesInTree = 100;
  static constexpr double kChildrenOfNode = 3;
  static constexpr double kNodesWithLabel = 2;
  static constexpr double kNarrowing = 8;
  static constexpr double kCostOfSearch = 10;

  explicit Estimate(const PackedFile& file)
      : trees(std::max(static_cast<double>(file.tree_count()), 1.0)),
        rows_in_tree(std::max(static_cast<double>(file.size()) / kBytesForNode / trees,
                              kLeastNodesInTree)) {}

  void add(std::string_view word) {
    double& count = word.starts_with("tree") ? trees : rows_in_tree;
    if (word.starts_with("tree=") || word.starts_with("node=") || word == "parent=null") {
      count = 1;
    } else if (word.starts_with("parent=")) {
      count = std::min(count, kChildrenOfNode);
    } else {
      count = std::max(count / kNarrowing, 1.0);
    }
  }

  double trees;
  double rows_in_tree;
};

const FileColumn* column_numbered(int number, std::span<const FileColumn> columns) {
  return number < 0 ? nullptr : &columns[static_cast<std::size_t>(number)];
}

// Empty unless it bounds a number that can be looked up.
std::string bounding_word(const Constraint& constraint, std::span<const FileColumn> columns) {
  const FileColumn* const column = column_numbered(constraint.iColumn, columns);
  if (constraint.usable == 0 || column == nullptr) return "";
  if (column->role == Role::parent) {
    // The children of a range of parents are scattered, so a scan finds them sooner.
    const std::string word = word_of_comparison(column->name, constraint);
    return word.starts_with("parent=") ? word : "";
  }
  const bool is_number = column->role == Role::tree || column->role == Role::node;
  return is_number ? word_of_comparison(column->name, constraint) : "";
}

bool is_text_lookup(sqlite3_index_info& plan, int at, std::span<const FileColumn> columns) {
  const Constraint& constraint = plan.aConstraint[at];
  const FileColumn* const column = column_numbered(constraint.iColumn, columns);
  // To TreeView::find, an empty name means the labels.
  return constraint.usable != 0 && column != nullptr && column->type == CellType::text &&
         column->list_depth == 0 && !column->name.empty() &&
         (constraint.op == SQLITE_INDEX_CONSTRAINT_EQ ||
          constraint.op == SQLITE_INDEX_CONSTRAINT_IS) &&
         sqlite3_stricmp(sqlite3_vtab_collation(&plan, at), "BINARY") == 0;
}

// A navigable block has an index for these, and their values are mostly distinct.
bool names_nodes(const FileColumn& column) {
  const std::string name = in_lower_case(column.name);
  return name == "label" || name == "name" || name == "id";
}

// The constraint to look up, or -1. Searching a column that has no index reads all of it, which
// does not pay if the nodes are bounded anyway.
int choose_text(sqlite3_index_info& plan, std::span<const FileColumn> columns, bool is_bounded) {
  int chosen = -1;
  for (int at = 0; at < plan.nConstraint; ++at) {
    if (!is_text_lookup(plan, at, columns)) continue;
    if (names_nodes(*column_numbered(plan.aConstraint[at].iColumn, columns))) return at;
    if (chosen < 0 && !is_bounded) chosen = at;
  }
  return chosen;
}

// Asks for all of an IN at once. Given one value at a time, SQLite would go through the trees again
// for each, and would test the rows without the list's affinity.
bool takes_whole_list([[maybe_unused]] sqlite3_index_info& plan, [[maybe_unused]] int constraint) {
#if SQLITE_VERSION_NUMBER >= 3039000
  return sqlite3_libversion_number() >= 3039000 && sqlite3_vtab_in(&plan, constraint, 1) != 0;
#else
  return false;
#endif
}

// Rows come by tree, and then by node.
bool is_in_order(const sqlite3_index_info& plan, std::span<const FileColumn> columns,
                 bool has_one_tree) {
  bool is_tree_settled = has_one_tree;
  for (const auto& term : std::span(plan.aOrderBy, static_cast<std::size_t>(plan.nOrderBy))) {
    const FileColumn* const column = column_numbered(term.iColumn, columns);
    if (column == nullptr || term.desc != 0) return false;
    is_tree_settled |= column->role == Role::tree;
    if (column->role != Role::tree && (column->role != Role::node || !is_tree_settled))
      return false;
  }
  return plan.nOrderBy > 0;
}

// A view finds neither a list that a column of mixed values shows as JSON, nor half a surrogate
// pair that it shows as U+FFFD.
bool can_be_found(std::string_view text) {
  return !(text.starts_with('[') && text.ends_with(']')) &&
         text.find("\xEF\xBF\xBD") == std::string_view::npos;
}

// Adds the texts that could equal `value`. False if they cannot be looked up.
bool add_texts(sqlite3_value* value, PackedFile& file, FileSearch& search) {
  const int type = sqlite3_value_type(value);
  if (type == SQLITE_NULL || type == SQLITE_BLOB) return true;
  if (type == SQLITE_TEXT) return can_be_found(search.texts.emplace_back(bytes_of(value)));
  const NumberSpellings* const spellings = file.spellings_in(search.searched->name);
  if (spellings != nullptr) spellings->list(value, search.texts);
  return spellings != nullptr;
}

bool add_texts_of_list([[maybe_unused]] sqlite3_value* list, [[maybe_unused]] PackedFile& file,
                       [[maybe_unused]] FileSearch& search) {
#if SQLITE_VERSION_NUMBER >= 3039000
  sqlite3_value* value = nullptr;
  int status = sqlite3_vtab_in_first(list, &value);
  for (; status == SQLITE_OK; status = sqlite3_vtab_in_next(list, &value)) {
    if (!add_texts(value, file, search)) return false;
  }
  return status == SQLITE_DONE;
#else
  return false;
#endif
}

void read_text_condition(std::string_view word, sqlite3_value* value, PackedFile& file,
                         FileSearch& search) {
  const bool wants_nulls = word == "text==" && sqlite3_value_type(value) == SQLITE_NULL;
  const auto add = word == "text=in" ? add_texts_of_list : add_texts;
  if (wants_nulls || !add(value, file, search)) {
    search.searched = nullptr;
    return;
  }
  std::ranges::sort(search.texts);
  search.texts.erase(std::unique(search.texts.begin(), search.texts.end()), search.texts.end());
  if (search.texts.empty()) search.tree.end = 0;
}

}  // namespace

// The last bit stands for all of the columns from there on.
bool FileSearch::uses(std::size_t column) const {
  return (columns_used >> std::min<std::size_t>(column, 63) & 1) != 0;
}

bool FileSearch::takes_whole_trees() const {
  return id.is_all() && !has_parent && !is_root && searched == nullptr;
}

int choose_file_plan(sqlite3_index_info& plan, std::span<const FileColumn> columns,
                     const PackedFile& file) {
  Estimate estimate(file);
  std::string text;
  int arguments = 0;
  const auto use = [&](int constraint, const std::string& word) {
    text += word + " ";
    plan.aConstraintUsage[constraint].argvIndex = ++arguments;
  };
  const bool is_of_nodes = columns[1].role == Role::node;
  if (!is_of_nodes) estimate.rows_in_tree = 1;

  std::vector<std::string> words(static_cast<std::size_t>(plan.nConstraint));
  std::transform(plan.aConstraint, plan.aConstraint + plan.nConstraint, words.begin(),
                 [&](const Constraint& each) { return bounding_word(each, columns); });
  const auto has_word = [&](std::string_view start) {
    return std::ranges::any_of(words, [&](const auto& word) { return word.starts_with(start); });
  };
  const bool may_find = is_of_nodes && !has_word("node=") && !has_word("parent=");
  if (const int at = may_find ? choose_text(plan, columns, has_word("node")) : -1; at >= 0) {
    const Constraint& constraint = plan.aConstraint[at];
    plan.idxNum = constraint.iColumn;
    use(at, takes_whole_list(plan, at) ? "text=in" : word_of_comparison("text", constraint));
    estimate.rows_in_tree = names_nodes(*column_numbered(constraint.iColumn, columns))
                                ? Estimate::kNodesWithLabel
                                : estimate.rows_in_tree / Estimate::kNarrowing;
  }
  for (int at = 0; const std::string& word : words) {
    if (!word.empty()) {
      use(at, word);
      estimate.add(word);
    }
    ++at;
  }

  const double rows = std::min(estimate.trees * estimate.rows_in_tree, 1e18);
  plan.estimatedRows = static_cast<sqlite3_int64>(rows);
  plan.estimatedCost = Estimate::kCostOfSearch + rows;
  plan.orderByConsumed = is_in_order(plan, columns, file.tree_count() == 1);
  char used[16];
  text.append(kColumnsWord).append(used, std::to_chars(used, std::end(used), plan.colUsed, 16).ptr);
  return set_plan_text(plan, text);
}

FileSearch read_file_plan(int number, const char* text, std::span<sqlite3_value*> arguments,
                          std::span<const FileColumn> columns, PackedFile& file) {
  FileSearch search;
  search.tree.end = file.tree_count();
  std::string_view words = text;
  for (sqlite3_value* const argument : arguments) {
    const std::string_view word = take_word(words);
    if (word.starts_with("text")) {
      search.searched = column_numbered(number, columns);
      read_text_condition(word, argument, file, search);
    } else if (!narrow_bounds(word, argument, search)) {
      search.tree.end = 0;
    }
  }
  if (search.id.empty() || search.parent.empty()) search.tree.end = 0;
  words.remove_prefix(kColumnsWord.size());
  std::from_chars(words.data(), words.data() + words.size(), search.columns_used, 16);
  return search;
}

}  // namespace treepack::sqlite
