// Which texts of a column can equal a number.
//
// Compared with a column of numbers, '7', '07' and '7.0' all equal 7, and SQLite does not tell a
// virtual table what kind of expression an operand came from. So a lookup must try them all.
#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "sql_value.h"
#include "treepack/table.h"

namespace treepack::sqlite {

class NumberSpellings {
 public:
  // Scans a column of text in the table of nodes. Nothing if they need more than `memory` bytes.
  static std::optional<NumberSpellings> read(const TableReader& reader, const std::string& column,
                                             std::uint64_t memory);

  // Appends every text that equals `number`, an integer or a real, and perhaps more.
  void list(sqlite3_value* number, std::vector<std::string>& texts) const;

 private:
  // Gives the bytes that it took.
  std::uint64_t add(std::string_view text);

  // By rough value. Plain integers are left out, since each follows from its number.
  std::set<std::pair<double, std::string>> unusual_;
};

}  // namespace treepack::sqlite
