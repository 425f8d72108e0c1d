// The bytes of a text, from a source that cannot seek. UTF-16 arrives as UTF-8.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "layout/layout.h"
#include "treepack/io.h"

namespace treepack {

class TextInput {
 public:
  // Reads enough to know the encoding.
  explicit TextInput(Source& source);

  TextEncoding encoding() const { return encoding_; }
  // Up to `most` bytes, valid until the next call. Empty only at the end.
  std::string_view take(std::size_t most);
  // Takes back the last bytes that `take` gave.
  void give_back(std::string_view bytes);
  // Whether the source has ended in the middle of a UTF-16 code unit.
  bool ends_in_half_a_unit() const { return ended_ && !raw_.empty(); }

 private:
  void read_more();
  void decode();

  Source& source_;
  TextEncoding encoding_ = TextEncoding::bytes;
  bool ended_ = false;
  std::string raw_;  // Read, but not yet decoded.
  std::string ready_;
  std::size_t taken_ = 0;  // Of `ready_`.
};

}  // namespace treepack
