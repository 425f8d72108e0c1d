// How the library calls sources and sinks, which may be the host's. Their errors are thrown.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "treepack/io.h"

namespace treepack {

// 0 only at the end.
std::size_t read_some(Source& source, std::span<char> buffer);

std::uint64_t size_of(const RandomSource& source);
void read_at(const RandomSource& source, std::uint64_t offset, std::span<char> buffer);
// Requires begin <= end <= the source's size.
std::string read_range(const RandomSource& source, std::uint64_t begin, std::uint64_t end);

void write_to(Sink& sink, std::string_view bytes);

}  // namespace treepack
