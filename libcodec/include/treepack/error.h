// Errors as values. No public function of the library throws, prints or exits.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <variant>

#include "treepack/export.h"

namespace treepack {

enum class ErrorKind {
  not_treepack = 1,  // The bytes are in some other format.
  unsupported,       // Intact, but needs a newer reader.
  truncated,         // Ends early.
  corrupt,           // Fails a checksum or breaks a rule of the format.
  over_limit,        // Needs more than the caller's Limits allow.
  syntax,            // Text that cannot be read.
  no_memory,
  buffer_too_small,
  misuse,  // The caller broke a precondition.
  io,
  cancelled,  // By the callback of a ProgressScope.
};

// What the user might do about an error. Messages name no options, so that each program can give
// this advice in its own terms. Later releases may add to it.
enum class Remedy {
  none,
  raise_limits,    // A larger `Limits` may admit it.
  recover,         // It may be a packed file whose start is damaged: try `recover_file`.
  name_dialect,    // Set `PackOptions::from`.
  name_columns,    // Set `PackOptions::id_column` and `parent_column`.
  be_lenient,      // Set `PackOptions::lenient`.
  convert,         // Set `UnpackOptions::to`.
  choose_rooting,  // Set `SummaryOptions::rooted`.
  name_root,       // Set `PackOptions::root_path` and `children_key`.
};

struct Error {
  ErrorKind kind = ErrorKind::misuse;
  std::string message{};                  // The cause, without the position.
  std::optional<std::uint64_t> offset{};  // Bytes from the start of the input.
  std::uint64_t line = 0;                 // From 1, in text; 0 elsewhere.
  std::uint64_t column = 0;               // From 1, in characters.
  Remedy remedy = Remedy::none;
};

// A value or the error that prevented it. Test it before taking either.
//
// The tag is the minor version. It enters the name of every function that returns a Result, so a
// C++ program built for another layout of these structs stops at an undefined symbol, and never
// reads them wrongly.
template <class T>
class [[nodiscard, gnu::abi_tag("v0_2")]] Result {
 public:
  Result() = default;
  Result(T value) : state_(std::in_place_index<0>, std::move(value)) {}
  Result(Error error) : state_(std::in_place_index<1>, std::move(error)) {}

  bool ok() const { return state_.index() == 0; }
  explicit operator bool() const { return ok(); }

  T& operator*() & { return std::get<0>(state_); }
  const T& operator*() const& { return std::get<0>(state_); }
  T operator*() && { return std::get<0>(std::move(state_)); }
  T* operator->() { return &std::get<0>(state_); }
  const T* operator->() const { return &std::get<0>(state_); }
  const Error& error() const { return std::get<1>(state_); }

 private:
  std::variant<T, Error> state_;
};

// The result of work that yields nothing. `Status{}` is success.
using Status = Result<std::monostate>;

}  // namespace treepack
