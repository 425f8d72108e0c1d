// Format: layout.md, "Spellings".
// A column made ready to be rendered.
#pragma once

#include <cstdint>
#include <string>

#include "forest/row_index.h"
#include "layout/text_output.h"
#include "spelling/digits.h"

namespace treepack {

// Writes what `put_spelled` would, with short cuts for the commonest kinds of column.
class ColumnText {
 public:
  // Borrows `column`.
  ColumnText(const Column& column, std::uint32_t row_count, Budget& budget);

  const Column& column() const { return *column_; }
  bool is_of_nodes() const { return of_nodes_; }
  // The first value at `row`, or kNoValue.
  std::uint32_t find(std::uint32_t row) const { return index_.find(row); }

  char* put(std::uint32_t index, TextOutput& out, char* at) const {
    const std::uint64_t word = words_[index];
    if (form_ == Form::bare_strings) {
      const std::string_view text = column_->strings[word];
      return word < padded_strings_ ? out.put_padded(at, text) : out.put(at, text);
    }
    out.make_room(at, 0);
    if (form_ == Form::bare_integers && word < kPowersOfTen[8]) {
      return put_few_digits(at, word, count_digits(word));
    }
    return put_any(index, out, at);
  }

 private:
  enum class Form : std::uint8_t { bare_strings, bare_integers, other };

  char* put_any(std::uint32_t index, TextOutput& out, char* at) const;

  const Column* column_;
  const std::uint64_t* words_;
  RowIndex index_;
  bool of_nodes_;
  Form form_ = Form::other;
  // So many of the strings have kShortText bytes of others after them.
  std::uint32_t padded_strings_ = 0;
};

}  // namespace treepack
