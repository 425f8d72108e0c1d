#include "arrow/reading/cell_text.h"

#include <algorithm>

#include "base/unicode.h"
#include "convert/value_table.h"
#include "spelling/value_text.h"

namespace treepack {

std::string with_no_surrogates(std::string utf8) {
  for (std::size_t at = 0; (at = find_surrogate(utf8, at)) != std::string_view::npos;) {
    utf8.replace(at, 3, "\xEF\xBF\xBD");
  }
  return utf8;
}

bool is_valid_text(const Column& column) {
  if (column.type != Type::bytes) return false;
  const std::string_view all = column.strings.all_bytes();
  unsigned char seen = 0;
  for (const char byte : all) seen |= static_cast<unsigned char>(byte);
  if (seen < 0x80) return true;
  // No character may reach from one string into the next.
  for (std::uint32_t id = 0; id < column.strings.size(); ++id) {
    if (!column.strings[id].empty() && (column.strings[id][0] & 0xC0) == 0x80) return false;
  }
  return is_strict_utf8(all);
}

Column as_valid_text(const Column& column, bool has_source, Budget& budget) {
  Column text;
  const auto add = [&](std::string_view bytes) {
    // A byte of Windows-1252 can take three, in a pool that doubles as it grows.
    budget.take_memory(6 * bytes.size() + 8);
    budget.take_work(bytes.size() + 16);
    return text.strings.add(with_no_surrogates(field_name(bytes)));
  };
  budget.take_memory(column.size(), sizeof(std::uint64_t));
  text.words = column.words;
  if (column.type == Type::bytes) {
    for (std::uint32_t id = 0; id < column.strings.size(); ++id) add(column.strings[id]);
    return text;
  }
  std::string spelled;
  for (std::uint32_t index = 0; index < column.size(); ++index) {
    spelled.clear();
    (has_source ? put_spelled : put_plain_number)(column, index, spelled);
    text.words[index] = add(spelled);
  }
  return text;
}

void charge_spellings(const Column& column, Budget& budget) {
  budget.take_work(column.size(), 16);
  if (std::ranges::none_of(column.spellings, &Spelling::verbatim)) return;
  for (std::uint32_t index = 0; index < column.size(); ++index) {
    budget.take_work(column.spelling(index)->text.size());
  }
}

}  // namespace treepack
