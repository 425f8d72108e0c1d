// What tests of every part share.
#pragma once

#include <doctest/doctest.h>

#include <optional>

#include "base/failure.h"

namespace treepack {

// The kind of error that `work` fails with, if it does.
template <class Work>
std::optional<ErrorKind> failure_of(Work&& work) {
  const auto result = guarded(work);
  if (result) return std::nullopt;
  return result.error().kind;
}

}  // namespace treepack
