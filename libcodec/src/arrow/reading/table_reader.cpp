#include <utility>

#include "arrow/reading/survey.h"
#include "arrow/reading/table_states.h"

namespace treepack {
namespace {

TableSchema schema_of(const std::shared_ptr<const BlockStore>& store,
                      const std::function<void(std::string_view)>& warn) {
  return survey_schema(1, [&](std::size_t) { return store; }, warn);
}

}  // namespace

TableReader::TableReader(std::shared_ptr<const State> state) noexcept : state_(std::move(state)) {}

Result<TableReader> TableReader::open(std::shared_ptr<const RandomSource> packed,
                                      const TableOptions& options) noexcept {
  return guarded([&] {
    const auto store = std::make_shared<const BlockStore>(std::move(packed), options);
    return TableReader(std::make_shared<const State>(
        store, options.schema ? *options.schema : schema_of(store, options.on_warning)));
  });
}

Result<TableReader> TableReader::from_text(Source& text, const PackOptions& options) noexcept {
  return guarded([&] {
    const auto store = std::make_shared<const BlockStore>(text, options);
    return TableReader(std::make_shared<const State>(store, schema_of(store, {})));
  });
}

const TableSchema& TableReader::schema() const noexcept { return state_->schema(); }
std::uint64_t TableReader::tree_count() const noexcept { return state_->store().tree_count(); }

Result<TableScan> TableReader::scan(const TableQuery& query) const noexcept {
  return guarded([&] { return TableScan(std::make_unique<TableScan::State>(state_, query)); });
}

Result<TableBlock> TableReader::block_of(std::uint64_t tree) const noexcept {
  return guarded([&] {
    const BlockStore& store = state_->store();
    const std::size_t number = store.block_of(tree);
    auto block = std::make_unique<TableBlock::State>();
    block->tables = state_;
    block->place = store.places()[number];
    block->fetched = store.fetch(number);
    report_progress({block->place.trees, block->place.size});
    return TableBlock(std::move(block));
  });
}

Result<TableSchema> common_schema(
    std::size_t count,
    const std::function<Result<std::shared_ptr<const RandomSource>>(std::size_t)>& open,
    const ReadOptions& options) noexcept {
  return guarded([&] {
    const auto store = [&](std::size_t number) {
      return std::make_shared<const BlockStore>(unwrap(call_host([&] { return open(number); })),
                                                options);
    };
    return survey_schema(count, store, {});
  });
}

}  // namespace treepack
