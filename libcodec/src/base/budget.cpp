#include "base/budget.h"

#include <string>

#include "base/failure.h"

namespace treepack {

Limits no_limits() {
  constexpr std::uint64_t kAny = ~std::uint64_t{0};
  return Limits{kAny, kAny, kAny, kAny, kAny, kAny};
}

void Budget::refuse(const char* unit, std::uint64_t limit) {
  fail(ErrorKind::over_limit, "needs more than the limit of " + std::to_string(limit) + " " + unit);
}

}  // namespace treepack
