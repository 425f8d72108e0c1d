#include "base/crossing.h"

#include <utility>

namespace treepack {
namespace {

thread_local InLibrary* outermost = nullptr;

}  // namespace

InLibrary::InLibrary() noexcept : is_outermost_(outermost == nullptr) {
  if (!is_outermost_) return;
  outermost = this;
  host_state_.save_and_reset();
}

InLibrary::~InLibrary() {
  if (!is_outermost_) return;
  host_state_.restore();
  outermost = nullptr;
}

InHost::InHost() noexcept : interrupted_(std::exchange(outermost, nullptr)) {
  if (interrupted_ != nullptr) interrupted_->host_state_.restore();
}

// What the callback did to the state is the host's doing, and is kept for it.
InHost::~InHost() {
  if (interrupted_ != nullptr) interrupted_->host_state_.save_and_reset();
  outermost = interrupted_;
}

}  // namespace treepack
