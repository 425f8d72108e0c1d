// Format: tabled.md, "Tabled text".
// Strings that each end with a zero, as single bytes and as copies: of the string that each is
// like, or from where an earlier token began after the same byte.
//
//   byte             which bits of the byte before the last go into a token's key
//   tabled sequence  tokens
//   tabled sequence  distances
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string_view>
#include <vector>

#include "tabled/tabled_reader.h"
#include "tabled/text_tokens.h"

namespace treepack {

// With the zeros.
inline constexpr std::uint64_t kLongestTabledText = std::uint64_t{1} << 31;

class TabledTextReader {
 public:
  // Borrows the bytes of `in`. `size` counts the zeros. Charges as a TabledReader does.
  TabledTextReader(ByteReader& in, std::uint64_t size, Budget& budget);

  bool is_done() const { return at_ == size_; }
  // Without its zero. It lasts as long as the reader.
  std::string_view next_string(std::string_view like);
  // Checks that all has been read, and returns it.
  std::string_view finish();

 private:
  std::uint8_t* text() const { return held_.get() + 1; }
  // Returns where it ends. The source is taken to have a zero at `source_end`.
  std::uint8_t* copy(TaggedWord token, const std::uint8_t* source, const std::uint8_t* source_end,
                     std::uint8_t* at) const;

  std::uint32_t size_;
  std::uint32_t at_ = 0;
  TokenKeys keys_;
  TabledReader tokens_;
  TabledReader distances_;
  ScopedMemory memory_;
  // A zero, then the text. It is touched only as it is reached, so a false size costs nothing.
  std::unique_ptr<std::uint8_t[]> held_;
  // For each byte, where the tokens that came after it began.
  std::array<std::vector<std::uint32_t>, 256> starts_;
};

}  // namespace treepack
