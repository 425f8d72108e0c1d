#include "read/table/names.h"

#include <string>

#include "read/characters.h"

namespace treepack {
namespace {

// "Parent ID", "parent_id" and "parentId" all become "parentid".
std::string squeezed(std::string_view header) {
  std::string name;
  for (const char byte : header) {
    if (kLetters.has(byte) || kDigits.has(byte)) name += static_cast<char>(to_lower(byte));
  }
  return name;
}

std::string_view without_id(std::string_view name) {
  for (const std::string_view suffix : {"id", "node"}) {
    if (name.ends_with(suffix)) name.remove_suffix(suffix.size());
  }
  return name;
}

}  // namespace

int parent_name_score(std::string_view header) {
  constexpr std::size_t kLongestName = 40;
  const std::string name = squeezed(header);
  if (name.size() > kLongestName) return 0;
  if (is_any_word(name, {"parent", "parentid"})) return 4;
  if (name.starts_with("parent")) return 3;
  if (name.find("parent") != std::string::npos || name == "ppid") return 2;
  for (const std::string_view word : {"manager", "reportsto", "supervisor", "boss", "father",
                                      "ancestor", "broader", "superior", "mgr", "padre"}) {
    if (name.find(word) != std::string::npos) return 1;
  }
  return is_any_word(name, {"pid", "pcode", "upid", "up"}) ? 1 : 0;
}

int id_name_score(std::string_view header) {
  const std::string name = squeezed(header);
  if (name == "id") return 4;
  if (is_any_word(name, {"node", "nodeid", "child", "childid", "uniqueid", "key", "code"}))
    return 3;
  if (name.ends_with("id") || name.ends_with("code") || name.ends_with("key")) return 2;
  return is_any_word(name, {"name", "label"}) ? 1 : 0;
}

bool names_edge_start(std::string_view header) {
  return is_any_word(without_id(squeezed(header)), {"source", "src", "from"});
}

bool names_edge_end(std::string_view header) {
  const std::string name = squeezed(header);
  return name.starts_with("child") || name.starts_with("descendant") ||
         is_any_word(without_id(name), {"target", "dst", "dest", "destination", "to"});
}

bool names_tree(std::string_view header) {
  return is_any_word(without_id(squeezed(header)), {"tree", "treeindex", "treeidx", "treenum",
                                                    "treenumber", "treeno", "treename"});
}

bool marks_missing_value(std::string_view cell) {
  return cell.size() <= 6 && is_any_word(cell, {"", "null", "none", "nil", "na", "n/a", "nan", "-",
                                                "\\n", "#n/a", "<na>", "(null)", "(none)", "?"});
}

bool marks_no_parent(std::string_view cell) {
  static constexpr ByteSet kInZero("0-");  // Also the nil UUID.
  return marks_missing_value(cell) || kInZero.has_all(without_point_zero(cell)) ||
         is_any_word(without_point_zero(cell), {"-1", "\u22121", "root", "#", "false"});
}

std::string_view without_point_zero(std::string_view cell) {
  const std::size_t point = cell.find_last_not_of('0');
  if (point == std::string_view::npos || point + 1 == cell.size()) return cell;
  if (cell[point] != '.' && cell[point] != ',') return cell;
  return parse_integer(cell.substr(0, point)) ? cell.substr(0, point) : cell;
}

}  // namespace treepack
