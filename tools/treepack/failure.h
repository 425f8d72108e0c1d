// Inside the tool an error unwinds as a CommandError. The library takes and gives errors as values.
#pragma once

#include <cstdint>
#include <exception>
#include <string>
#include <string_view>
#include <utility>

#include "treepack/error.h"

namespace treepack::cli {

class CommandError : public std::exception {
 public:
  explicit CommandError(Error cause) : error(std::move(cause)) {}
  const char* what() const noexcept override { return error.message.c_str(); }

  Error error;
};

[[noreturn]] void stop(ErrorKind kind, std::string message);
// An `io` error that names `file` and gives the cause in errno.
[[noreturn]] void stop_with_errno(std::string_view file);
// Stops with `over_limit`, in the library's words, unless `amount` is within `limit`.
void check_limit(std::uint64_t amount, std::string_view unit, std::uint64_t limit);

// The value, or else throws the error.
template <class T>
T take(Result<T> result) {
  if (result) return *std::move(result);
  throw CommandError(result.error());
}

// What the exception being handled means.
Error handled_error() noexcept;

// For code that the library calls, which must not throw.
template <class Work>
Status status_of(const Work& work) noexcept {
  try {
    work();
  } catch (...) {
    return handled_error();
  }
  return {};
}

}  // namespace treepack::cli
