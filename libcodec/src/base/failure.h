// Inside the library an error unwinds as a Failure; `guarded` turns it into a value at the edge.
#pragma once

#include <exception>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

#include "base/crossing.h"
#include "treepack/error.h"

namespace treepack {

class Failure : public std::exception {
 public:
  explicit Failure(Error cause) : error(std::move(cause)) {}
  const char* what() const noexcept override { return error.message.c_str(); }

  Error error;
};

[[noreturn]] void fail(ErrorKind kind, std::string_view message, Remedy remedy = Remedy::none);
[[noreturn]] void fail_at(ErrorKind kind, std::uint64_t offset, std::string_view message);

// States a rule of the format that stored bytes must obey.
inline void require(bool holds, const char* broken_rule) {
  if (!holds) [[unlikely]] {
    fail(ErrorKind::corrupt, broken_rule);
  }
}

// Refuses a code that a later version of the format may define.
[[noreturn]] void fail_unknown(const char* what, std::uint64_t code);

// Runs `work`, and gives this offset to a failure that has none.
template <class Work>
auto locating_at(std::uint64_t offset, Work&& work) {
  try {
    return work();
  } catch (Failure& failure) {
    if (!failure.error.offset) failure.error.offset = offset;
    throw;
  }
}

// Writes the position and the cause, cut to fit, and a zero. Allocates nothing.
void put_error(const Error& error, std::span<char> text) noexcept;

// The exception being handled, as an Error. Allocates nothing, so it works when memory is gone.
Error current_error() noexcept;

// Returns a failure as a value. As the edge of the library it suits only work that does no
// floating-point arithmetic and is too short to pay for `guarded`, such as coding a record.
template <class Work>
auto caught(Work&& work) noexcept {
  using Yield = std::invoke_result_t<Work>;
  using Outcome = std::conditional_t<std::is_void_v<Yield>, std::monostate, Yield>;
  try {
    if constexpr (std::is_void_v<Yield>) {
      work();
      return Status{};
    } else {
      return Result<Outcome>(work());
    }
  } catch (...) {
    return Result<Outcome>(current_error());
  }
}

// The edge of the library, which each public function's work is wrapped in.
template <class Work>
auto guarded(Work&& work) noexcept {
  const InLibrary in_library;
  return caught(work);
}

// The inverse of both, for calling public functions from inside.
template <class T>
T unwrap(Result<T> result) {
  if (!result) throw Failure(result.error());
  return *std::move(result);
}

}  // namespace treepack
