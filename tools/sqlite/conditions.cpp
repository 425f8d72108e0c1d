#include "conditions.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <optional>

namespace treepack::sqlite {
namespace {

// sqlite3_value_numeric_type would convert a value that the statement may use again, and in 3.53 it
// crashes on a copy.
bool reads_as_number(std::string_view text) {
  const std::string_view bare = bare_number(text);
  if (bare.empty() || bare.find_first_not_of("0123456789+-.eE") != std::string_view::npos)
    return false;
  double number = 0;
  return std::from_chars(bare.data(), bare.data() + bare.size(), number).ptr ==
         bare.data() + bare.size();
}

// Where a value that is not NULL stands when an INTEGER column is compared with it. Nothing for
// text with a NUL in it, which is left for SQLite to judge.
std::optional<double> place_among_numbers(sqlite3_value* value) {
  constexpr auto kFar = static_cast<double>(Interval::kFar);
  const int type = sqlite3_value_type(value);
  if (type == SQLITE_BLOB) return kFar;
  if (type == SQLITE_TEXT) {
    const std::string_view text = bytes_of(value);
    if (text.find('\0') != std::string_view::npos) return std::nullopt;
    if (!reads_as_number(text)) return kFar;
  }
  return std::clamp(sqlite3_value_double(value), -1.0, kFar);
}

void narrow(Interval& interval, std::string_view comparison, double number) {
  const auto not_below = static_cast<std::int64_t>(std::ceil(number));
  const auto above = static_cast<std::int64_t>(std::floor(number)) + 1;
  if (comparison[0] != '<') {
    interval.first = std::max(interval.first, comparison == ">" ? above : not_below);
  }
  if (comparison[0] != '>') {
    interval.end = std::min(interval.end, comparison == "<" ? not_below : above);
  }
}

}  // namespace

std::string word_of_comparison(const std::string& column, const Constraint& constraint) {
  switch (constraint.op) {
    case SQLITE_INDEX_CONSTRAINT_EQ: return column + "=";
    case SQLITE_INDEX_CONSTRAINT_IS: return column + "==";
    case SQLITE_INDEX_CONSTRAINT_ISNULL: return column + "=null";
    case SQLITE_INDEX_CONSTRAINT_LT: return column + "<";
    case SQLITE_INDEX_CONSTRAINT_LE: return column + "<=";
    case SQLITE_INDEX_CONSTRAINT_GT: return column + ">";
    case SQLITE_INDEX_CONSTRAINT_GE: return column + ">=";
    default: return "";
  }
}

int set_plan_text(sqlite3_index_info& plan, const std::string& text) {
  plan.idxStr = sqlite3_mprintf("%s", text.c_str());
  plan.needToFreeIdxStr = 1;
  return plan.idxStr != nullptr ? SQLITE_OK : SQLITE_NOMEM;
}

std::string_view take_word(std::string_view& words) {
  const std::string_view word = words.substr(0, words.find(' '));
  words.remove_prefix(std::min(word.size() + 1, words.size()));
  return word;
}

bool narrow_bounds(std::string_view word, sqlite3_value* value, Bounds& bounds) {
  const std::string_view name = word.substr(0, word.find_first_of("<=>"));
  const std::string_view comparison = word.substr(name.size());
  if (comparison == "=null" || sqlite3_value_type(value) == SQLITE_NULL) {
    bounds.is_root = true;
    return name == "parent" && (comparison == "=null" || comparison == "==");
  }
  const std::optional<double> place = place_among_numbers(value);
  if (!place) return true;
  bounds.has_parent |= name == "parent";
  Interval& interval = name == "parent" ? bounds.parent : name == "tree" ? bounds.tree : bounds.id;
  narrow(interval, comparison, *place);
  return true;
}

}  // namespace treepack::sqlite
