#include "layout/template.h"

#include "base/bytes.h"

namespace treepack {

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
