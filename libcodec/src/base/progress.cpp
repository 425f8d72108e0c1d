#include "base/progress.h"

#include <utility>

#include "base/failure.h"

namespace treepack {
namespace {

thread_local ProgressScope* innermost = nullptr;

}  // namespace

ProgressScope::ProgressScope(std::function<bool(const Progress&)> callback) noexcept
    : callback_(std::move(callback)), outer_(std::exchange(innermost, this)) {}

ProgressScope::~ProgressScope() { innermost = outer_; }

void report_progress(const Progress& done) {
  ProgressScope* const scope = innermost;
  // A callback may itself call the library.
  if (scope == nullptr || !scope->callback_ || scope->is_reporting_) return;
  scope->total_.trees += done.trees;
  scope->total_.bytes += done.bytes;
  if (!scope->is_cancelled_) {
    scope->is_reporting_ = true;
    scope->is_cancelled_ = !call_host([&] { return scope->callback_(scope->total_); });
    scope->is_reporting_ = false;
  }
  if (scope->is_cancelled_) fail(ErrorKind::cancelled, "cancelled");
}

}  // namespace treepack
