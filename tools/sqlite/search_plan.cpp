// A plan's number is 1 if the blob is a literal.
#include "search_plan.h"

#include <algorithm>
#include <string>
#include <string_view>

#include "errors.h"

namespace treepack::sqlite {
namespace {

// A blob's size is not known while planning. These only rank the plans.
constexpr double kRowsInBlob = 10'000;
constexpr double kRowsInTree = 100;
constexpr double kChildren = 3;
constexpr double kCostOfStarting = 10;
constexpr double kCostWithoutBlob = 1e100;

bool is_id(int column) { return column == kId || column < 0; }  // The rowid is the id.

// Empty for a condition that narrows no search.
std::string word_for(const Constraint& constraint) {
  const int column = constraint.iColumn;
  if (column == kPacked) return constraint.op == SQLITE_INDEX_CONSTRAINT_EQ ? "packed=" : "";
  if (!is_id(column) && column != kParent && column != kTree) return "";
  const char* const name = is_id(column) ? "id" : column == kParent ? "parent" : "tree";
  return word_of_comparison(name, constraint);
}

double rows_after(std::string_view word, double rows) {
  if (word.starts_with("id=")) return 1;
  if (word.starts_with("tree=") || word == "parent=null") return std::min(rows, kRowsInTree);
  if (word.starts_with("parent=")) return std::min(rows, kChildren);
  return std::max(rows / 2, 1.0);
}

bool is_literal([[maybe_unused]] sqlite3_index_info& plan, [[maybe_unused]] int constraint) {
#if SQLITE_VERSION_NUMBER >= 3038000
  sqlite3_value* value = nullptr;
  return sqlite3_libversion_number() >= 3038000 &&
         sqlite3_vtab_rhs_value(&plan, constraint, &value) == SQLITE_OK;
#else
  return false;
#endif
}

// False if no row can match.
bool add_condition(std::string_view word, sqlite3_value* value, Search& search) {
  if (word != "packed=") return narrow_bounds(word, value, search);
  if (sqlite3_value_type(value) == SQLITE_NULL) return false;
  if (search.blob == nullptr) search.blob = value;
  // SQLite does not say which is the argument and which a condition on it.
  return search.blob == value || (sqlite3_value_type(search.blob) == sqlite3_value_type(value) &&
                                  bytes_of(search.blob) == bytes_of(value));
}

}  // namespace

int choose_plan(sqlite3_index_info& plan) {
  std::string text;
  int arguments = 0;
  int blobs = 0;
  bool awaits_blob = false;
  double rows = kRowsInBlob;
  for (int at = 0; at < plan.nConstraint; ++at) {
    const Constraint& constraint = plan.aConstraint[at];
    const std::string word = word_for(constraint);
    if (word.empty()) continue;
    const bool is_blob = constraint.iColumn == kPacked;
    if (constraint.usable == 0) {
      awaits_blob |= is_blob;
      continue;
    }
    text.append(text.empty() ? "" : " ") += word;
    plan.aConstraintUsage[at] = {++arguments, static_cast<unsigned char>(is_blob)};
    if (!is_blob) {
      rows = rows_after(word, rows);
    } else if (++blobs == 1) {
      plan.idxNum = is_literal(plan, at) ? 1 : 0;
    }
  }
  if (blobs == 0 && awaits_blob) return SQLITE_CONSTRAINT;

  plan.estimatedRows = static_cast<sqlite3_int64>(rows);
  // SQLite asks about each branch of an OR without the argument, so that cannot be an error yet.
  plan.estimatedCost = blobs == 0 ? kCostWithoutBlob : kCostOfStarting + rows;
  plan.orderByConsumed =
      plan.nOrderBy == 1 && is_id(plan.aOrderBy[0].iColumn) && plan.aOrderBy[0].desc == 0;
  return set_plan_text(plan, text);
}

Search read_plan(int number, const char* text, std::span<sqlite3_value*> arguments) {
  std::string_view words = text;
  if (words.find("packed=") == std::string_view::npos) {
    refuse("treepack_nodes needs a blob as its argument");
  }
  Search search;
  search.blob_is_literal = number == 1;
  for (sqlite3_value* const argument : arguments) {
    if (!add_condition(take_word(words), argument, search)) return {};
  }
  return search;
}

}  // namespace treepack::sqlite
