// The text that a block is rendered into.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>

#include "base/short_text.h"
#include "spelling/number_text.h"

namespace treepack {

// The writer holds the position, `at`, which can then stay in a register. The text never moves,
// and its memory is touched only as it is reached, however large a size the block claims.
class TextOutput {
 public:
  explicit TextOutput(std::size_t size) : size_(size) {
    text_.reserve(size + kSlack);
    extend(begin(), 0);
  }

  char* begin() { return text_.data(); }
  std::size_t offset_of(const char* at) const {
    return static_cast<std::size_t>(at - text_.data());
  }
  std::string_view first(std::size_t size) const { return {text_.data(), size}; }

  // Allows `size` bytes to be written, and then a number. Fails if the text would be too long.
  void make_room(const char* at, std::size_t size) {
    if (static_cast<std::ptrdiff_t>(size) > end_ - at) [[unlikely]] {
      extend(at, size);
    }
  }
  char* put(char* at, std::string_view text) {
    make_room(at, text.size());
    return at + text.copy(at, text.size());
  }
  // For a text with kShortText readable bytes after it.
  char* put_padded(char* at, std::string_view text) {
    make_room(at, text.size());
    return copy_padded(at, text);
  }

  std::string finish(const char* at) && {
    make_room(at, 0);
    text_.resize(offset_of(at));
    return std::move(text_);
  }

 private:
  static constexpr std::size_t kSlack = kNumberRoom;
  static constexpr std::size_t kStep = std::size_t{32} << 10;

  [[gnu::noinline]] void extend(const char* at, std::size_t size) {
    const std::size_t needed = offset_of(at) + size;
    require(needed <= size_, "the text is longer than its stated size");
    const std::size_t usable = std::min(size_, needed + kStep);
    text_.resize(usable + kSlack);
    end_ = text_.data() + usable;
  }

  std::size_t size_;
  std::string text_;
  const char* end_ = nullptr;
};

}  // namespace treepack
