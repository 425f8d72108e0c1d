// Format: layout.md, "Spellings".
// A Spelling to and from bytes.
#pragma once

#include <string>

#include "base/bytes.h"
#include "forest/spelling.h"
#include "treepack/value.h"

namespace treepack {

void write_spelling(const Spelling& spelling, Type type, std::string& out);
Spelling read_spelling(ByteReader& in, Type type);

}  // namespace treepack
