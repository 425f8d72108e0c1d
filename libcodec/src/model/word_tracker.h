// Format: models.md, "The text model".
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>

#include "base/flat_map.h"
#include "model/text_matcher.h"

namespace treepack {

inline bool is_word_letter(unsigned symbol) {
  return ((symbol | 0x20) - 'a') < 26 || (symbol >= 0x80 && symbol < kEndOfString);
}

// Follows the words of a string. One often starts as the word before it did, as a stem does.
class WordTracker {
 public:
  std::uint64_t context(std::uint64_t last_byte) const {
    return hash_ == 0 ? previous_hash_ + last_byte : hash_;
  }

  // Whether this word has so far been the same as the one before it in the string.
  bool echoes() const { return echoes_; }
  std::uint64_t echo(const TextMatcher& matcher) const {
    return matcher.byte_at(previous_begin_ + length_) | std::min<std::size_t>(length_, 3) << 8;
  }

  // Before the matcher has advanced.
  void advance(const TextMatcher& matcher, unsigned symbol) {
    if (is_word_letter(symbol)) {
      echoes_ = echoes_ && matcher.byte_at(previous_begin_ + length_) == symbol;
      hash_ = mix(hash_, symbol);
      ++length_;
    } else if (length_ > 0) {
      previous_hash_ = std::exchange(hash_, 0);
      previous_begin_ = matcher.position() - std::exchange(length_, 0);
      echoes_ = symbol != kEndOfString;
    } else {
      echoes_ = false;
    }
  }

 private:
  std::uint64_t hash_ = 0;
  std::uint64_t previous_hash_ = 0;
  std::size_t length_ = 0;
  std::size_t previous_begin_ = 0;
  bool echoes_ = false;
};

}  // namespace treepack
