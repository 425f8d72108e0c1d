// Format: models.md, "The history".
// Expects each symbol of a string: from the string that it resembles while the two agree, and
// otherwise from the last place where the text ran as it does now.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <memory>
#include <string_view>
#include <vector>

#include "base/bytes.h"
#include "base/flat_map.h"
#include "model/symbol_tree.h"

namespace treepack {

class TextMatcher {
 public:
  static constexpr unsigned kLongest = 15;
  static constexpr unsigned kNothing = kSymbols;

  // Room for `known` and for `symbols` more, counting the strings' ends.
  TextMatcher(std::string_view known, std::size_t symbols)
      : history_(std::make_unique_for_overwrite<char8_t[]>(kMargin + known.size() + symbols)),
        shift_(64 - table_bits(known.size() + symbols)),
        last_seen_(std::size_t{1} << (64 - shift_)) {
    std::fill_n(history_.get(), kMargin, 0);
    for (const char letter : known) {
      append(static_cast<std::uint8_t>(letter));
      last_place() = size_;
    }
  }

  static unsigned table_bits(std::size_t size) { return std::clamp(bit_length(size), 8U, 18U); }

  void begin_string(std::string_view like) {
    like_ = like;
    agrees_ = !like.empty();
    begin_ = size_;
  }

  std::size_t position() const { return size_ - begin_; }
  unsigned byte_at(std::size_t position) const { return history_[begin_ + position]; }
  // The string so far, less its end.
  std::string_view finished_string() const { return {text() + begin_, position() - 1}; }
  // The last eight bytes, the latest lowest; an end counts as a zero.
  std::uint64_t recent() const { return recent_; }

  // What the other string has in this position.
  unsigned aligned() const {
    if (position() < like_.size()) return static_cast<std::uint8_t>(like_[position()]);
    return position() == like_.size() ? kEndOfString : kNothing;
  }
  unsigned matched() const {
    if (match_ == 0) return kNothing;
    return history_[match_] == 0 ? kEndOfString : unsigned{history_[match_]};
  }
  bool agrees() const { return agrees_; }
  unsigned match_length() const { return length_; }
  unsigned expected() const { return agrees_ ? aligned() : matched(); }

  void advance(unsigned symbol) {
    agrees_ = agrees_ && aligned() == symbol;
    length_ = matched() == symbol ? std::min(length_ + 1, kLongest) : 0;
    if (match_ != 0) ++match_;
    append(symbol & 0xFF);
    std::uint32_t& place = last_place();
    // The table is read only when it is needed, since that is usually a cache miss.
    const std::uint32_t candidate = length_ >= kOrder ? 0 : place;
    place = size_;
    if (candidate == 0) return;
    unsigned same = equal_bytes(eight_before(candidate), __builtin_bswap64(recent_));
    if (same == 8)
      same +=
          std::min(equal_bytes(eight_before(candidate - 8), eight_before(size_ - 8)), kLongest - 8);
    if (same <= length_) return;
    match_ = candidate;
    length_ = same;
  }

 private:
  static constexpr unsigned kOrder = 4;
  // Zeros before the text, so that looking back needs no test.
  static constexpr std::uint32_t kMargin = 16;

  std::uint64_t eight_before(std::size_t place) const {
    return load<std::uint64_t>(text() + place - 8);
  }
  // Counting back from the last.
  static unsigned equal_bytes(std::uint64_t a, std::uint64_t b) {
    return static_cast<unsigned>(std::countl_zero(a ^ b)) / 8;
  }
  const char* text() const { return reinterpret_cast<const char*>(history_.get()); }

  void append(unsigned byte) {
    history_[size_++] = static_cast<char8_t>(byte);
    recent_ = recent_ << 8 | byte;
  }
  // Where the last kOrder bytes ended before, or 0.
  std::uint32_t& last_place() {
    const std::uint64_t hash = (recent_ & low_mask(8 * kOrder)) * kGolden;
    return last_seen_[hash >> shift_];
  }

  // Untouched beyond `size_`, so that a size that a file merely claims costs nothing.
  std::unique_ptr<char8_t[]> history_;  // Unlike a char, this cannot alias the other members.
  unsigned shift_;
  std::vector<std::uint32_t> last_seen_;
  std::uint32_t size_ = kMargin;
  std::uint32_t begin_ = kMargin;
  std::uint64_t recent_ = 0;
  std::uint32_t match_ = 0;
  unsigned length_ = 0;
  std::string_view like_;
  bool agrees_ = false;
};

}  // namespace treepack
