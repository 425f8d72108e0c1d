#include "base/budget.h"

#include <string>

#include "base/failure.h"
#include "base/progress.h"

namespace treepack {

Limits no_limits() {
  constexpr std::uint64_t kAny = ~std::uint64_t{0};
  return Limits{kAny, kAny, kAny, kAny, kAny, kAny};
}

void Budget::refuse(const char* unit, std::uint64_t limit) {
  fail(ErrorKind::over_limit, "needs more than the limit of " + std::to_string(limit) + " " + unit,
       Remedy::raise_limits);
}

void Budget::take_work_and_report(std::uint64_t count, std::uint64_t steps_each) {
  std::uint64_t left = work_until_report_ + work_after_report_;
  take(left, count, steps_each, "steps of work", limits_.work);
  divide_work(left);
  report_progress();
}

}  // namespace treepack
