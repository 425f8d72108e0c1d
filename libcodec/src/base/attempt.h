// For public objects that, after an error, repeat it.
#pragma once

#include <memory>
#include <utility>

#include "base/failure.h"

namespace treepack {

// Runs a step unless an earlier one has failed. For a step whose own failure changes nothing.
template <class State, class Step>
auto attempt_harmlessly(const std::unique_ptr<State>& state, Step step) noexcept {
  return guarded([&] {
    if (!state) fail(ErrorKind::misuse, "the object has been moved from");
    unwrap(state->status);
    return step();
  });
}

// Runs a step unless an earlier one has failed, and remembers a failure.
template <class State, class Step>
auto attempt(const std::unique_ptr<State>& state, Step step) noexcept {
  return attempt_harmlessly(state, [&] {
    auto result = guarded(step);
    if (!result) {
      // The kind goes first, since copying the message may itself fail.
      state->status = Error{result.error().kind};
      state->status = result.error();
    }
    return unwrap(std::move(result));
  });
}

}  // namespace treepack
