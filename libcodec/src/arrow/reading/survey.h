// Works out the one schema of many blocks.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <string_view>

#include "arrow/reading/block_store.h"
#include "treepack/table.h"

namespace treepack {

// `store` is given a number below `count`, each at most twice. `warn` is told once of each kind of
// thing that the tables leave out, and may be empty.
TableSchema survey_schema(
    std::size_t count, const std::function<std::shared_ptr<const BlockStore>(std::size_t)>& store,
    const std::function<void(std::string_view)>& warn);

}  // namespace treepack
