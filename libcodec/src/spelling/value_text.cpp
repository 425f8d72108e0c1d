// Format: layout.md, "Spellings".

#include "spelling/value_text.h"

#include <utility>

#include "base/failure.h"
#include "forest/forest_state.h"
#include "spelling/number_text.h"
#include "spelling/string_text.h"

namespace treepack {
namespace {

void put_value(const Column& column, std::uint32_t index, const Spelling& spelling,
               std::string& out) {
  const std::uint64_t word = column.words[index];
  if (spelling.verbatim) {
    out += spelling.text;
  } else if (column.type == Type::bytes) {
    require(put_escaped(column.strings[word], spelling, out),
            "a string has a character that Windows-1252 lacks");
  } else if (column.type == Type::boolean) {
    out += word != 0 ? "true" : "false";
  } else {
    const int exponent = column.type == Type::decimal ? column.exponents[index] : 0;
    NumberBuffer text;
    const char* const end = put_number(text.data(), column.type, word, exponent, spelling);
    out.append(text.data(), static_cast<std::size_t>(end - text.data()));
  }
}

bool is_json_number(std::string_view text) {
  const std::optional<NumberText> number = scan_number(text, '.');
  if (!number || (number->flags & (Spelling::kPlus | Spelling::kNoLeadingZero)) != 0) return false;
  const std::size_t point = text.find('.');
  return point == std::string_view::npos ||
         (point + 1 < text.size() && (text[point + 1] | 0x20) != 'e');
}

// A label is text to its users, however it was stored.
void spell_out(Column& labels, Budget& budget) {
  Column text;
  static_cast<ColumnHeader&>(text) = labels;
  text.type = Type::bytes;
  text.label = false;
  std::string spelled;
  for (std::uint32_t index = 0; index < labels.size(); ++index) {
    spelled.clear();
    put_spelled(labels, index, spelled);
    budget.take_memory(2 * spelled.size() + 64);
    text.append(labels.rows[index], spelled);
  }
  labels = std::move(text);
}

}  // namespace

void put_spelled(const Column& column, std::uint32_t index, std::string& out) {
  if (const Spelling* spelling = column.spelling(index)) {
    return put_value(column, index, *spelling, out);
  }
  put_value(column, index, Spelling{}, out);
}

void put_plain_number(const Column& column, std::uint32_t index, std::string& out) {
  const Spelling* source = column.spelling(index);
  if (source != nullptr && source->verbatim && is_json_number(source->text)) {
    out += source->text;
    return;
  }
  Spelling plain{.plain_below = 7, .plain_above = 21};
  if (source != nullptr && !source->verbatim) plain = *source;
  plain.flags &= ~(Spelling::kPlus | Spelling::kNoLeadingZero | Spelling::kDecimalComma);
  put_value(column, index, plain, out);
}

Forest forest_for_users(ForestData decoded, Budget budget) {
  std::erase_if(decoded.columns, [](const Column& column) { return column.hidden; });
  for (Column& column : decoded.columns) {
    if (column.label) spell_out(column, budget);
  }
  return ForestState::wrap(std::move(decoded), budget);
}

}  // namespace treepack
