// Numbers a field's tokens by their text.
#pragma once

#include <cstdint>
#include <vector>

#include "base/string_pool.h"
#include "spelling/scanned_numbers.h"

namespace treepack {

// What `strings.intern` would give for each token in turn. Short strings that come again, as the
// names of taxa do, are found without a branch on their length.
std::vector<std::uint64_t> intern_tokens(const std::vector<Token>& tokens,
                                         const TokenSources& sources, StringPool& strings);

}  // namespace treepack
