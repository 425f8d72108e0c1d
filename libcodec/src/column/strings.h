// The distinct strings of a column, stored after the numbers that refer to them.
//
//   byte  0: their lengths, and a blob of them all
//         1: a blob of them all, each followed by a zero byte
//         2: the text model
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "base/bytes.h"
#include "column/surroundings.h"

namespace treepack {

void write_plain_strings(const StringPool& strings, std::string& out);

// `subject` walks in preorder, and its words are known.
StringPool read_strings(ByteReader& in, Subject& subject, std::uint32_t count);

}  // namespace treepack
