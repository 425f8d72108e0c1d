#include <utility>

#include "arrow/reading/one_tree.h"
#include "arrow/reading/table_states.h"
#include "convert/converter.h"

namespace treepack {
namespace {

template <class State>
State& unless_moved_from(const std::unique_ptr<State>& state) {
  if (!state) fail(ErrorKind::misuse, "the object has been moved from");
  return *state;
}

}  // namespace

std::uint32_t TableBlock::State::own_number(std::uint64_t tree) const {
  if (tree - place.first_tree >= place.trees) fail(ErrorKind::misuse, "the block has no such tree");
  return static_cast<std::uint32_t>(tree - place.first_tree);
}

template <class Work>
auto TableBlock::State::with_block(Work work) {
  if (!block) block.emplace(fetched, tables->store().limits());
  try {
    return work(*block);
  } catch (...) {
    block.reset();
    // They were charged to its budget.
    for (auto& kept : arrays) kept.clear();
    throw;
  }
}

TableBlock::TableBlock(std::unique_ptr<State> state) noexcept : state_(std::move(state)) {}
TableBlock::TableBlock(TableBlock&&) noexcept = default;
TableBlock& TableBlock::operator=(TableBlock&&) noexcept = default;
TableBlock::~TableBlock() = default;

std::uint64_t TableBlock::first_tree() const noexcept {
  return state_ ? state_->place.first_tree : 0;
}
std::uint64_t TableBlock::tree_count() const noexcept { return state_ ? state_->place.trees : 0; }

Result<Array> TableBlock::column(std::uint64_t tree, Scope table, std::string_view name) noexcept {
  return guarded([&] {
    State& state = unless_moved_from(state_);
    const std::uint32_t own = state.own_number(tree);
    if (table > Scope::tree) fail(ErrorKind::misuse, "there is no such table");
    const TableColumn column = state.tables->column_named(table, name);
    return state.with_block([&](OpenBlock& block) {
      const Shapes& shapes = block.shapes();
      auto& arrays = state.arrays[static_cast<int>(table)];
      auto found = arrays.find(column.name);
      if (found == arrays.end()) {
        const TreeRange all{.count = shapes.tree_count(), .first_in_file = first_tree()};
        const RowChoice rows(shapes, table, all, block.budget());
        found = arrays.emplace(column.name, column_array(column, block, rows)).first;
      }
      if (table == Scope::tree) return found->second.slice(own, own + 1);
      return found->second.slice(shapes.tree_starts[own], shapes.tree_starts[own + 1]);
    });
  });
}

Status TableBlock::convert(std::uint64_t tree, Sink& text, const UnpackOptions& options) noexcept {
  return guarded([&] {
    State& state = unless_moved_from(state_);
    const std::uint32_t own = state.own_number(tree);
    ConvertOptions chosen{options.guard_formulas, options.on_warning, options.columns};
    if (chosen.columns) {
      for (std::string& name : *chosen.columns) name = state.tables->stored_name(name);
    }
    Converter converter(options.to, text, std::move(chosen));
    Budget budget(state.tables->store().limits());
    const Block alone = state.with_block([&](OpenBlock& block) {
      const std::vector<std::uint32_t> needed = converter.columns_needed(block.block());
      for (const std::uint32_t number : needed) block.decode(number);
      return copy_tree(block.block(), own, needed, budget);
    });
    converter.write_alone(alone, tree, budget);
  });
}

}  // namespace treepack
