// Finds out whether the columns that a user has named are in the file.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/string_pool.h"
#include "forest/column.h"
#include "treepack/io.h"
#include "treepack/limits.h"

namespace treepack {

// With `misuse`, and a list of the first of the `known` names.
[[noreturn]] void fail_for_lack_of_column(std::string_view name, const StringPool& known);

class ColumnNameCheck {
 public:
  explicit ColumnNameCheck(const std::optional<std::vector<std::string>>& names)
      : missing_(names.value_or(std::vector<std::string>())) {}

  void note(const ColumnHeader& column);
  // Fails with `misuse` for a name that no column noted has, and lists the first that they do.
  void finish() const;
  // Does both, from the file's heads.
  void check_against(const RandomSource& file, const Limits& limits);

 private:
  std::vector<std::string> missing_;
  StringPool seen_;
};

}  // namespace treepack
