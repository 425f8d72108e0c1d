// Format: layout.md, "Templates".

#include "layout/template.h"

#include "base/short_text.h"

namespace treepack {

void TemplateWriter::long_literal(std::string_view text) {
  std::size_t plain = 0;
  while (plain + 8 <= text.size() && (load<std::uint64_t>(&text[plain]) & kTopBits) == 0)
    plain += 8;
  while (plain < text.size() && !starts_hole(text[plain])) ++plain;
  out_.append(text.data(), plain);
  for (const char letter : text.substr(plain)) put_letter(letter);
}

void TemplateWriter::related(std::uint32_t column, Relative relative, std::string_view fallback) {
  put(Opcode::related);
  put_varint(out_, column);
  put_byte(out_, static_cast<unsigned>(relative));
  put_sized(out_, fallback);
}

void TemplateWriter::list(std::uint32_t column, std::string_view separator) {
  put(Opcode::list);
  put_varint(out_, column);
  put_sized(out_, separator);
}

void TemplateWriter::whitespace(Whitespace kind) {
  put(Opcode::whitespace);
  put_byte(out_, static_cast<unsigned>(kind));
}

void TemplateWriter::begin_each(std::uint32_t order, bool descending, std::string_view separator) {
  put(Opcode::each);
  put_varint(out_, order);
  put_byte(out_, descending ? 1 : 0);
  put_sized(out_, separator);
}

}  // namespace treepack
