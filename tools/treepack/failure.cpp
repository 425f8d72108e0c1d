#include "failure.h"

#include <cerrno>
#include <cstring>
#include <new>
#include <stdexcept>

namespace treepack::cli {

void stop(ErrorKind kind, std::string message) { throw CommandError({kind, std::move(message)}); }

void stop_with_errno(std::string_view file) {
  const std::string cause = std::strerror(errno);
  stop(ErrorKind::io, std::string(file) + ": " + cause);
}

void check_limit(std::uint64_t amount, std::string_view unit, std::uint64_t limit) {
  if (amount <= limit) return;
  throw CommandError(
      {.kind = ErrorKind::over_limit,
       .message = "needs more than the limit of " + std::to_string(limit) + " " + std::string(unit),
       .remedy = Remedy::raise_limits});
}

// Allocates nothing, so it works when memory is gone.
Error handled_error() noexcept {
  Error error{ErrorKind::no_memory, "out of memory"};
  try {
    throw;
  } catch (CommandError& thrown) {
    return std::move(thrown.error);
  } catch (const std::bad_alloc&) {
    return error;
  } catch (const std::length_error&) {
    return error;
  } catch (...) {
    return {ErrorKind::misuse, "stray exception"};
  }
}

}  // namespace treepack::cli
