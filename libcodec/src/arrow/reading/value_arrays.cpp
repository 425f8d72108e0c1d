#include "arrow/reading/value_arrays.h"

#include <algorithm>
#include <utility>

#include "arrow/reading/cells.h"
#include "arrow/reading/lists.h"

namespace treepack {
namespace {

// Where a row has several values, as only a built forest's can, the first column's counts.
ArrayData scalars(const TableColumn& column, std::span<const Strand* const> strands,
                  OpenBlock& block, const RowChoice& rows) {
  if (strands.size() == 1 && rows.is_whole() && strands[0]->json == nullptr) {
    const Placement only{strands[0]->column, strands[0]->column->rows};
    return place_cells(column, rows.size(), {&only, 1}, block);
  }
  std::vector<std::vector<std::uint32_t>> places(strands.size());
  std::vector<Placement> placements;
  std::vector<std::uint8_t> is_taken(rows.size());
  for (std::size_t at = 0; at < strands.size(); ++at) {
    const Column& stored = *strands[at]->column;
    block.budget().take_memory(stored.size(), sizeof(std::uint32_t));
    places[at].resize(stored.size());
    std::ranges::transform(stored.rows, places[at].begin(), [&](std::uint32_t row) {
      const std::uint32_t place = rows.place_of(row);
      return place == kNoValue || std::exchange(is_taken[place], 1) != 0 ? kNoValue : place;
    });
    placements.push_back({&stored, places[at]});
  }
  return place_cells(column, rows.size(), placements, block);
}

}  // namespace

Array value_array(const TableColumn& column, OpenBlock& block, const RowChoice& rows) {
  const std::vector<const Strand*> strands = block.strands(rows.scope(), *column.stored_name);
  if (column.list_depth > 0) return ArrayData::wrap(nested_lists(column, strands, block, rows));
  const bool has_lists = std::ranges::any_of(strands, [](const Strand* strand) {
    return strand->is_of_blanks() || list_depth_of(*strand->column) > 0;
  });
  return ArrayData::wrap((has_lists ? lists_as_text : scalars)(column, strands, block, rows));
}

}  // namespace treepack
