// What stands behind a public TableReader, TableScan and TableBlock.
#pragma once

#include <cstddef>
#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "arrow/reading/tables.h"
#include "base/pipeline.h"

namespace treepack {

struct [[gnu::visibility("hidden")]] TableReader::State : Tables {
  using Tables::Tables;
};

struct [[gnu::visibility("hidden")]] TableScan::State {
  State(std::shared_ptr<const Tables> read, const TableQuery& query);

  std::optional<Batch> next();

  struct Decoded {
    Result<Batch> batch;
    Progress progress;
  };
  void submit_next_block();

  std::shared_ptr<const Tables> tables;
  std::vector<TableColumn> columns;
  Scope table;
  Selection selection;
  BlockRange blocks;  // Those that have yet to be considered.
  std::deque<Decoded> decoded;
  Status status;
  // Last, since its threads use the members above.
  Pipeline<Decoded> pipeline;
};

struct [[gnu::visibility("hidden")]] TableBlock::State {
  // Fails with `misuse` for a tree of another block.
  std::uint32_t own_number(std::uint64_t tree) const;
  // Starts again after a failure, which may be no more than a cancelled call.
  template <class Work>
  auto with_block(Work work);

  std::shared_ptr<const Tables> tables;
  FramePlace place;
  FetchedBlock fetched;
  std::optional<OpenBlock> block{};
  std::unordered_map<std::string, Array> arrays[2]{};  // By scope; each has all the block's rows.
};

}  // namespace treepack
