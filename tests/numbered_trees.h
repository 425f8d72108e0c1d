// A text and a packed file whose blocks are known.
#pragma once

#include <string>

#include "support.h"
#include "treepack/pack_text.h"

namespace treepack {

// Twenty lines of Newick, of 11 bytes and 3 nodes each. The last leaf of tree N is t100N.
inline std::string twenty_trees() {
  std::string text;
  for (int tree = 0; tree < 20; ++tree) text += "(a,t" + std::to_string(1000 + tree) + ");\n";
  return text;
}

inline PackOptions two_trees_a_block(unsigned threads = 1) {
  return {{.modelled = false, .block_size = 15, .threads = threads}};
}

inline std::string packed_text(std::string_view text, const PackOptions& options) {
  MemorySource source(text);
  std::string file;
  StringSink sink(file);
  unwrap(pack_text(source, sink, options));
  return file;
}

inline std::string ten_blocks() { return packed_text(twenty_trees(), two_trees_a_block()); }

}  // namespace treepack
