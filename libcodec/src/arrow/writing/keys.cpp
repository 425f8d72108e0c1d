#include "arrow/writing/keys.h"

#include <algorithm>
#include <bit>

#include "base/failure.h"
#include "base/float_math.h"

namespace treepack::writing {

std::string Key::text() const {
  if (is_null()) return "null";
  return range == Range::negative ? std::to_string(static_cast<std::int64_t>(bits))
                                  : std::to_string(bits);
}

Key key_of_float(const Cells& floats, std::uint64_t cell) {
  const std::uint32_t width = floats.format().width;
  const std::uint64_t word = floats.word(cell);
  const double value = width == 8 ? std::bit_cast<double>(word)
                                  : std::bit_cast<float>(static_cast<std::uint32_t>(word));
  if (is_nan(value)) return {};
  const double first_inexact = width == 8 ? 0x1p53 : width == 4 ? 0x1p24 : 0x1p11;
  if (value <= -first_inexact || value >= first_inexact) {
    fail(ErrorKind::misuse, "a float is too large to be exact; keep the column as integers");
  }
  const auto whole = static_cast<std::int64_t>(value);
  if (static_cast<double>(whole) != value) fail(ErrorKind::misuse, "a float is not a whole number");
  return Key::of(whole);
}

bool KeySet::insert(Key key) {
  if (rising_.empty() || key.bits > rising_.back().last) {
    if (rising_.empty() || key.bits - 1 != rising_.back().last) rising_.push_back({key.bits});
    rising_.back().last = key.bits;
    return true;
  }
  if (std::ranges::lower_bound(rising_, key.bits, {}, &Stretch::last)->first <= key.bits) {
    return false;
  }
  const std::uint32_t known = others_.size();
  return others_.number(key.bits) == known;
}

}  // namespace treepack::writing
