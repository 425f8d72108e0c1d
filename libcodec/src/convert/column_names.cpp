#include "convert/column_names.h"

#include <algorithm>

#include "convert/json_values.h"
#include "convert/value_table.h"
#include "file/peek.h"

namespace treepack {
namespace {

constexpr std::uint32_t kMostNamesListed = 20;

}  // namespace

void fail_for_lack_of_column(std::string_view name, const StringPool& known) {
  std::string message = "there is no column '" + std::string(name) + "'";
  for (std::uint32_t at = 0; at < std::min(known.size(), kMostNamesListed); ++at) {
    message.append(at == 0 ? "; there are '" : ", '").append(known[at]) += '\'';
  }
  fail(ErrorKind::misuse, known.size() > kMostNamesListed ? message + " and more" : message);
}

void ColumnNameCheck::note(const ColumnHeader& column) {
  if (missing_.empty()) return;
  if (column.hidden) {
    // JSON text may hold values of any name.
    if (is_json_marker(column.name)) missing_.clear();
    return;
  }
  const std::string name = field_name(column.name);
  std::erase(missing_, name);
  if (seen_.size() <= kMostNamesListed) seen_.intern(name);
}

void ColumnNameCheck::finish() const {
  if (!missing_.empty()) fail_for_lack_of_column(missing_[0], seen_);
}

void ColumnNameCheck::check_against(const RandomSource& file, const Limits& limits) {
  if (missing_.empty()) return;
  const std::vector<FramePlace> places = read_file_index(file, limits);
  for (const FramePlace& place : places) {
    if (place.trees == 0) continue;
    const Head head = peek_at_head(file, place, limits);
    for (const Head::ColumnEntry& entry : head.columns) note(entry.header);
    if (missing_.empty()) return;
    report_progress();
  }
  // Damage to a head must not pass for a mistake of the user's.
  for (const FramePlace& place : places) {
    read_frame(file, place, limits);
    report_progress();
  }
  finish();
}

}  // namespace treepack
