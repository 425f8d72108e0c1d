// Format: layout.md, "Spellings".

#include "layout/column_text.h"

#include "spelling/string_text.h"
#include "spelling/value_text.h"

namespace treepack {

ColumnText::ColumnText(const Column& column, std::uint32_t row_count, Budget& budget)
    : column_(&column),
      budget_(&budget),
      words_(column.words.data()),
      exponents_(column.exponents.data()),
      spelling_ids_(column.spelling_ids.empty() ? nullptr : column.spelling_ids.data()),
      usual_(column.spellings.empty() ? nullptr : column.spellings.data()),
      index_(column, row_count, budget),
      of_nodes_(column.scope == Scope::node) {
  constexpr std::uint32_t kOfFractions =
      Spelling::kMinusZero | Spelling::kNoLeadingZero | Spelling::kDecimalComma | Spelling::kPlus;
  if (column.type == Type::decimal &&
      (usual_ == nullptr || (!usual_->verbatim && (usual_->flags & kOfFractions) == 0))) {
    form_ = Form::decimals;
  }
  if (usual_ != nullptr) return;
  if (column.type == Type::int64 || column.type == Type::uint64) form_ = Form::bare_integers;
  if (column.type != Type::bytes) return;
  form_ = Form::bare_strings;
  padded_strings_ = column.strings.size();
  for (std::size_t after = 0; padded_strings_ > 0 && after < kShortCutRoom;) {
    after += column.strings[--padded_strings_].size();
  }
}

char* ColumnText::put_any(std::uint32_t index, TextOutput& out, char* at) const {
  constexpr std::uint64_t kStepsPerValue = 12;
  static const Spelling kDefault;
  budget_->take_work(kStepsPerValue);
  const Column& column = *column_;
  const Spelling* const own = column.spelling(index);
  const Spelling& spelling = own != nullptr ? *own : kDefault;
  const std::uint64_t word = words_[index];
  if (spelling.verbatim) return out.put(at, spelling.text);
  if (column.type != Type::bytes && column.type != Type::boolean) {
    const int exponent = column.type == Type::decimal ? column.exponents[index] : 0;
    return put_number(at, column.type, word, exponent, spelling);
  }
  if (column.type == Type::bytes && (own == nullptr || needs_no_escape(column.strings[word]))) {
    return out.put(at, column.strings[word]);
  }
  std::string text;
  put_spelled(column, index, text);
  return out.put(at, text);
}

}  // namespace treepack
