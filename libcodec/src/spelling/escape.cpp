#include "treepack/escape.h"

#include "base/failure.h"
#include "base/unicode.h"
#include "spelling/string_text.h"

namespace treepack {

Result<std::string> escape_for_terminal(std::string_view text) noexcept {
  return caught([&] {
    std::string out;
    while (!text.empty()) {
      const std::string_view before = text;
      const char32_t code = take_utf8(text);
      const std::string_view bytes = before.substr(0, before.size() - text.size());
      if (code == '\n' || code == '\t' || code == '\r') {
        out += code == '\n' ? "\\n" : code == '\t' ? "\\t" : "\\r";
      } else if (code == kNotUtf8 || code < 0x20 || (code >= 0x7F && code < 0xA0)) {
        for (const char byte : bytes) {
          out += "\\x";
          out += "0123456789abcdef"[static_cast<unsigned char>(byte) >> 4];
          out += "0123456789abcdef"[byte & 15];
        }
      } else {
        out += bytes;
      }
    }
    return out;
  });
}

Result<std::string> quote_as_json(std::string_view text) noexcept {
  return caught([&] {
    const Spelling spelling{.flags = Spelling::kAsciiOnly, .escape = Escape::json};
    std::string out = "\"";
    put_escaped(is_utf8(text) ? std::string(text) : windows1252_to_utf8(text), spelling, out);
    return out + '"';
  });
}

}  // namespace treepack
