#include "base/failure.h"

#include <cinttypes>
#include <cstdio>
#include <new>
#include <stdexcept>

namespace treepack {

void fail(ErrorKind kind, std::string_view message, Remedy remedy) {
  throw Failure(Error{.kind = kind, .message = std::string(message), .remedy = remedy});
}

void fail_at(ErrorKind kind, std::uint64_t offset, std::string_view message) {
  throw Failure(Error{kind, std::string(message), offset});
}

void fail_unknown(const char* what, std::uint64_t code) {
  fail(ErrorKind::unsupported,
       std::string(what) + " " + std::to_string(code) + " needs a newer treepack");
}

void put_error(const Error& error, std::span<char> text) noexcept {
  const char* const cause = error.message.c_str();
  if (error.line != 0) {
    std::snprintf(text.data(), text.size(), "line %" PRIu64 ", column %" PRIu64 ": %s", error.line,
                  error.column, cause);
  } else if (error.offset && error.kind != ErrorKind::buffer_too_small) {
    std::snprintf(text.data(), text.size(), "at byte %" PRIu64 ": %s", *error.offset, cause);
  } else {
    std::snprintf(text.data(), text.size(), "%s", cause);
  }
}

Error current_error() noexcept {
  // These messages are short enough to live inside the string object itself.
  try {
    throw;
  } catch (Failure& failure) {
    return std::move(failure.error);
  } catch (const std::bad_alloc&) {
    return Error{ErrorKind::no_memory, "out of memory"};
  } catch (const std::length_error&) {
    return Error{ErrorKind::no_memory, "out of memory"};
  } catch (...) {
    return Error{ErrorKind::misuse, "stray exception"};
  }
}

}  // namespace treepack
