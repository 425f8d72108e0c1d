#include <algorithm>
#include <utility>

#include "arrow/reading/table_states.h"
#include "base/attempt.h"

namespace treepack {
namespace {

// Each array takes over the memory that the one before it has freed, so the peak is little more
// than the batch.
Batch batch_of(OpenBlock& block, const std::vector<TableColumn>& columns, Scope table,
               const TreeRange& trees) {
  for (const TableColumn& column : columns) {
    if (column.stored_name) block.strands(table, *column.stored_name);
  }
  block.stop_decoding();
  const RowChoice rows(block.shapes(), table, trees, block.budget());
  Batch batch;
  for (auto column = columns.rbegin(); column != columns.rend(); ++column) {
    batch.push_back(column_array(*column, block, rows));
    if (column->stored_name) block.drop(table, *column->stored_name);
  }
  std::ranges::reverse(batch);
  return batch;
}

}  // namespace

TableScan::State::State(std::shared_ptr<const Tables> read, const TableQuery& query)
    : tables(std::move(read)),
      columns(tables->columns_for(query)),
      table(query.table),
      selection(query.trees, tables->store().tree_count()),
      blocks(blocks_starting_in(tables->store().places(), query.begin, query.end)),
      pipeline(query.threads, [this](Decoded done) { decoded.push_back(std::move(done)); }) {}

// A failure waits its turn, so that the batches before it do not depend on the number of threads.
void TableScan::State::submit_next_block() {
  const BlockStore& store = tables->store();
  const std::size_t number = selection.descending() ? --blocks.last : blocks.first++;
  const FramePlace& place = store.places()[number];
  const TreeRange trees = selection.within(place.first_tree, place.trees);
  if (trees.count == 0) return;
  pipeline.submit([this, trees, size = place.size, limits = store.limits(),
                   fetched = caught([&] { return store.fetch(number); })]() mutable {
    const auto decode = [&] {
      OpenBlock block(unwrap(std::move(fetched)), limits);
      return batch_of(block, columns, table, trees);
    };
    return Decoded{caught(decode), {trees.count, size}};
  });
}

std::optional<Batch> TableScan::State::next() {
  while (decoded.empty() && blocks.first < blocks.last) submit_next_block();
  if (decoded.empty()) pipeline.drain();
  if (decoded.empty()) return std::nullopt;
  Decoded oldest = std::move(decoded.front());
  decoded.pop_front();
  Batch batch = unwrap(std::move(oldest.batch));
  report_progress(oldest.progress);
  return batch;
}

TableScan::TableScan(std::unique_ptr<State> state) noexcept : state_(std::move(state)) {}
TableScan::TableScan(TableScan&&) noexcept = default;
TableScan& TableScan::operator=(TableScan&&) noexcept = default;
TableScan::~TableScan() = default;

const std::vector<TableColumn>& TableScan::columns() const noexcept {
  static const std::vector<TableColumn> kNone;
  return state_ ? state_->columns : kNone;
}

unsigned TableScan::arity() const noexcept {
  return state_ ? state_->tables->schema().arity : kOrdered;
}

Result<std::optional<Batch>> TableScan::next() noexcept {
  return attempt(state_, [&] { return state_->next(); });
}

}  // namespace treepack
