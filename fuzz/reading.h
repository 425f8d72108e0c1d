// The ways to read a file, for the harnesses that feed the decoder.
#pragma once

#include <cstddef>
#include <string_view>

#include "harness.h"

namespace treepack::fuzz {

inline constexpr std::size_t kWaysToRead = 19;

// Any bytes must give a sound result or a reader's error. `way` is below kWaysToRead.
void read_file(std::string_view file, std::size_t way);
// One of those ways, which throws a reader's error.
void read_tables(std::string_view file);

template <class T>
bool was_read(const Result<T>& result) {
  return succeeded(result, {ErrorKind::not_treepack, ErrorKind::unsupported, ErrorKind::truncated,
                            ErrorKind::corrupt, ErrorKind::over_limit});
}

}  // namespace treepack::fuzz
