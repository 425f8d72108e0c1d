#include "spelling/spelling_collector.h"

#include <algorithm>

#include "spelling/stored_spelling.h"

namespace treepack {

void SpellingCollector::replace_usual(Spelling spelling) {
  column_.spellings.clear();
  stored_forms_ = {};
  number_of(std::move(spelling));
}

std::uint32_t SpellingCollector::number_of(Spelling spelling) {
  std::string stored;
  write_spelling(spelling, column_.type, stored);
  const std::uint32_t id = stored_forms_.intern(stored);
  if (id == column_.spellings.size()) column_.spellings.push_back(std::move(spelling));
  return id;
}

void SpellingCollector::finish() {
  auto& ids = column_.spelling_ids;
  if (!ids.empty() && std::find(ids.begin(), ids.end(), 0) == ids.end()) {
    column_.spellings.erase(column_.spellings.begin());
    for (std::uint32_t& id : ids) --id;
  }
  if (column_.spellings.size() > 1) return;
  ids.clear();
  // A float's default spelling stays, since without one it is shown with an exponent if large.
  const bool is_float = column_.type == Type::float32 || column_.type == Type::float64;
  if (column_.spellings[0] == Spelling{} && !is_float) column_.spellings.clear();
}

}  // namespace treepack
