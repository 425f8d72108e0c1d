// Format: layout.md, "Spellings".

#include "spelling/stored_spelling.h"

#include "spelling/number_text.h"

namespace treepack {
namespace {

// The first varint holds: verbatim (1 bit); then for a string its escape (3) and flags, or for a
// number "has bounds" (1), its digits (2) and flags.
constexpr unsigned kFlagsShift = 4;

}  // namespace

void write_spelling(const Spelling& spelling, Type type, std::string& out) {
  if (spelling.verbatim) {
    put_varint(out, 1);
    return put_sized(out, spelling.text);
  }
  const std::uint64_t flags = std::uint64_t{spelling.flags} << kFlagsShift;
  if (type == Type::bytes) {
    return put_varint(out, flags | static_cast<unsigned>(spelling.escape) << 1);
  }
  const bool bounded =
      spelling.plain_below != Spelling::kAlways || spelling.plain_above != Spelling::kAlways;
  put_varint(out, flags | static_cast<unsigned>(spelling.digits) << 2 | (bounded ? 2U : 0U));
  if (spelling.digits != Digits::shortest) put_byte(out, spelling.precision);
  if (bounded) {
    put_byte(out, spelling.plain_below);
    put_byte(out, spelling.plain_above);
  }
}

Spelling read_spelling(ByteReader& in, Type type) {
  Spelling spelling;
  const std::uint64_t style = in.varint();
  if ((style & 1) != 0) {
    require(style == 1, "a verbatim spelling has a style");
    spelling.verbatim = true;
    spelling.text = in.sized();
    return spelling;
  }
  const std::uint64_t flags = style >> kFlagsShift;
  spelling.flags = static_cast<std::uint32_t>(flags);
  if (type == Type::bytes) {
    spelling.escape = static_cast<Escape>(style >> 1 & 7);
    if (flags > Spelling::kStringFlags || spelling.escape > Escape::backslashed_bracket) {
      fail_unknown("string spelling", style);
    }
    return spelling;
  }
  if (flags > Spelling::kNumberFlags) fail_unknown("number spelling", style);
  spelling.digits = static_cast<Digits>(style >> 2 & 3);
  if (spelling.digits != Digits::shortest) {
    spelling.precision = in.byte();
    require(spelling.precision <= kMaxPrecision &&
                (spelling.precision > 0 || spelling.digits == Digits::fixed),
            "a spelling's precision is out of range");
  }
  if ((style & 2) != 0) {
    spelling.plain_below = in.byte();
    spelling.plain_above = in.byte();
  }
  return spelling;
}

}  // namespace treepack
