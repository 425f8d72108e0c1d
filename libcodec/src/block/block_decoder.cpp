// Format: blocks.md, "Blocks".

#include "block/block_decoder.h"

#include <utility>

#include "block/block_shapes.h"
#include "navigate/paged_column.h"

namespace treepack {

BlockDecoder::BlockDecoder(const StoredBlock& stored, Budget& budget) : offset_(stored.offset) {
  ForestData& forest = block_.forest;
  locating_at(offset_, [&] {
    head_ = read_payload(stored.payload, stored.trees, budget);
    forest.shapes = read_shapes(head_, static_cast<std::uint32_t>(stored.trees), budget, extras_);
  });
  extras_.marks = std::exchange(forest.shapes.marks, {});
  block_.layout = std::move(head_.layout);
  if (head_.columns.empty()) return;

  forest.columns.resize(head_.columns.size());
  columns_.resize(head_.columns.size());
  places_in_head_.resize(head_.columns.size());
  std::uint32_t place = 0;
  for (Head::ColumnEntry& entry : head_.columns) {
    static_cast<ColumnHeader&>(forest.columns[entry.number]) = std::move(entry.header);
    columns_[entry.number] = ColumnDecoder(entry.section, entry.values);
    places_in_head_[entry.number] = place++;
  }
  so_far_.emplace(forest, extras_, budget,
                  block_.layout ? block_.layout->templates.all_bytes() : "");
}

bool BlockDecoder::is_met(const ColumnNeed& need) const {
  const ColumnDecoder& column = columns_[need.column];
  return need.rows_only ? column.has_rows() : column.is_done();
}

void BlockDecoder::take_step(std::uint32_t number) {
  if (head_.body) {
    Column& column = block_.forest.columns[number];
    const Head::ColumnEntry& entry = head_.columns[places_in_head_[number]];
    PagedColumn(entry.section, *head_.body, column, block_.forest.row_count(column.scope),
                entry.values)
        .decode(column, so_far_->budget());
    return columns_[number].set_done();
  }
  columns_[number].take_step(*so_far_, number, block_.forest.columns[number]);
}

std::optional<ColumnNeed> BlockDecoder::unmet_need_of(std::uint32_t number) const {
  if (head_.body) return std::nullopt;
  for (const ColumnNeed& need : columns_[number].needs_of_next_step()) {
    if (need.column == number) continue;  // The step knows what it may read of its own column.
    // This also rules out a cycle.
    require(need.column < columns_.size() && places_in_head_[need.column] < places_in_head_[number],
            "a column depends on one that does not come before it");
    if (!is_met(need)) return need;
  }
  return std::nullopt;
}

void BlockDecoder::decode(std::uint32_t number) {
  locating_at(offset_, [&] {
    for (std::vector<ColumnNeed> pending{{number}}; !pending.empty();) {
      const ColumnNeed latest = pending.back();
      if (is_met(latest)) {
        pending.pop_back();
      } else if (const std::optional<ColumnNeed> need = unmet_need_of(latest.column)) {
        pending.push_back(*need);
      } else {
        take_step(latest.column);
      }
    }
  });
}

void BlockDecoder::decode_all() {
  locating_at(offset_, [&] {
    for (const Head::ColumnEntry& entry : head_.columns) {
      while (!columns_[entry.number].is_done()) take_step(entry.number);
    }
  });
}

Block BlockDecoder::finish() && {
  for (std::size_t number = 0; number < columns_.size(); ++number) {
    if (!columns_[number].is_done()) block_.forest.columns[number].rows.clear();
  }
  return std::move(block_);
}

}  // namespace treepack
