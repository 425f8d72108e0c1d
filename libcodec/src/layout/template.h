// Format: layout.md, "Templates".
// Templates: literal text with holes. A block, each tree and each node has one, and together they
// spell the source text. A block's children are its trees; a tree's child is its root.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "base/bytes.h"

namespace treepack {

// Bytes from 0xF7 up, which UTF-8 never uses, start a hole. All others stand for themselves.
enum class Opcode : std::uint8_t {
  mirror = 0xF7,
  quoted_byte,
  value,
  related,
  list,
  children,
  each,
  whitespace,
  end,
};

inline bool starts_hole(char letter) { return static_cast<Opcode>(letter) >= Opcode::mirror; }

// Whose value a `related` hole shows.
enum class Relative : std::uint8_t { self, parent, first_child, second_child };

enum class Whitespace : std::uint8_t {
  indent,      // The blanks that start the line on which the node began.
  align,       // Spaces, out to the column at which its first child began.
  align_tabs,  // The same, with a tab for every eight columns.
};

// Appends the parts of a template to a string. A hole names a column, or in a BlockDraft a field.
// A hole whose row has no value shows nothing. Nodes can show their tree's values too.
class TemplateWriter {
 public:
  explicit TemplateWriter(std::string& out) : out_(out) {}

  void literal(std::string_view text) {
    if (text.size() > 3) return long_literal(text);
    for (const char letter : text) put_letter(letter);
  }
  void value(std::uint32_t column) {
    put(Opcode::value);
    put_varint(out_, column);
  }
  // A relative's value, or `fallback` if there is no such node or it has none.
  void related(std::uint32_t column, Relative relative, std::string_view fallback);
  // All of the row's values.
  void list(std::uint32_t column, std::string_view separator);
  void whitespace(Whitespace kind);
  // If the node has two children and has shown neither, it will show the second before the first.
  void mirror() { put(Opcode::mirror); }

  // The next `count` children, or with 0 all that are left. Between the two calls goes their
  // separator, of literals and whitespace only.
  void begin_children() { put(Opcode::children); }
  void end_children(std::uint32_t count) {
    put(Opcode::end);
    put_varint(out_, count);
  }

  // In a tree's or the block's template: each of its nodes that has a value in the integer column
  // `order`, sorted by that value. Between the two calls goes what to show for each, of literals,
  // `value`, `related` and `list` only; nothing there shows the node's own template.
  void begin_each(std::uint32_t order, bool descending, std::string_view separator);
  void end_each() { put(Opcode::end); }

 private:
  void put(Opcode opcode) { out_.push_back(static_cast<char>(opcode)); }
  void put_letter(char letter) {
    if (starts_hole(letter)) put(Opcode::quoted_byte);
    out_.push_back(letter);
  }
  void long_literal(std::string_view text);

  std::string& out_;
};

}  // namespace treepack
