#include "read/text_input.h"

#include <algorithm>

#include "base/failure.h"
#include "base/io.h"
#include "base/progress.h"
#include "base/unicode.h"

namespace treepack {
namespace {

constexpr std::size_t kReadSize = std::size_t{64} << 10;
constexpr std::size_t kSignatureSize = 4;

// Without a byte-order mark, UTF-16 shows in the zero halves of its first two characters.
TextEncoding encoding_of(std::string_view start) {
  using namespace std::string_view_literals;
  if (start.starts_with("\xFF\xFE\0\0"sv) || start.starts_with("\0\0\xFE\xFF"sv)) {
    throw Failure({ErrorKind::syntax, "the text is UTF-32; save it as UTF-8 or UTF-16", 0, 1, 1});
  }
  if (start.starts_with("\xFF\xFE")) return TextEncoding::utf16_little;
  if (start.starts_with("\xFE\xFF")) return TextEncoding::utf16_big;
  std::string zeros;
  for (const char byte : start.substr(0, kSignatureSize)) zeros += byte == 0 ? '0' : 'x';
  if (zeros == "x0x0" || zeros == "x0") return TextEncoding::utf16_little;
  if (zeros == "0x0x" || zeros == "0x") return TextEncoding::utf16_big;
  return TextEncoding::bytes;
}

}  // namespace

TextInput::TextInput(Source& source) : source_(source) {
  while (!ended_ && raw_.size() < kSignatureSize) read_more();
  encoding_ = encoding_of(raw_);
  decode();
}

void TextInput::read_more() {
  report_progress();
  const std::size_t held = raw_.size();
  raw_.resize(held + kReadSize);
  const std::size_t count = read_some(source_, {raw_.data() + held, kReadSize});
  raw_.resize(held + count);
  ended_ = count == 0;
}

void TextInput::decode() {
  ready_.clear();
  taken_ = 0;
  if (encoding_ == TextEncoding::bytes) return ready_.swap(raw_);
  const std::size_t high = encoding_ == TextEncoding::utf16_little ? 1 : 0;
  const auto unit = [&](std::size_t at) {
    return static_cast<char32_t>(static_cast<std::uint8_t>(raw_[at + high]) << 8 |
                                 static_cast<std::uint8_t>(raw_[at + 1 - high]));
  };
  std::size_t at = 0;
  for (; at + 2 <= raw_.size(); at += 2) {
    char32_t code = unit(at);
    if ((code & 0xFC00) == 0xD800) {
      const bool has_next = at + 4 <= raw_.size();
      if (!has_next && !ended_) break;
      if (has_next && (unit(at + 2) & 0xFC00) == 0xDC00) {
        at += 2;
        code = 0x10000 + ((code & 0x3FF) << 10 | (unit(at) & 0x3FF));
      }
    }
    put_utf8(ready_, code);
  }
  raw_.erase(0, at);
}

std::string_view TextInput::take(std::size_t most) {
  while (taken_ == ready_.size() && !ended_) {
    read_more();
    decode();
  }
  const std::string_view bytes = std::string_view(ready_).substr(taken_, most);
  taken_ += bytes.size();
  return bytes;
}

void TextInput::give_back(std::string_view bytes) {
  if (bytes.size() <= taken_) {
    taken_ -= bytes.size();
    return;
  }
  ready_.replace(0, taken_, bytes);
  taken_ = 0;
}

}  // namespace treepack
