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

  // The most that a short cut writes or spoils.
  static constexpr std::size_t kShortCutRoom = 2 * kShortText;
  bool has_short_cut() const { return form_ != Form::other; }
  // Null if there is none for this value. One costs no more than a step of a template.
  // `start()` says where the value goes, and may write before it. It is called only once the value
  // has been fetched, so that the chain of loads starts as early as it can.
  template <class Start>
  [[gnu::always_inline]] char* put_by_short_cut(std::uint32_t index, Start start) const {
    if (form_ == Form::decimals) return put_short_decimal(index, start);
    if (form_ == Form::bare_strings) return put_short_string(index, start);
    const std::uint64_t word = words_[index];
    if (form_ != Form::bare_integers || word >= kPowersOfTen[8]) return nullptr;
    const int count = count_digits(word);
    return put_few_digits(start(), word, count);
  }
  // The same, for a column that is known to be of that type and to have a short cut.
  template <class Start>
  [[gnu::always_inline]] char* put_short_decimal(std::uint32_t index, Start start) const {
    const std::uint64_t word = words_[index];
    const int places = -exponents_[index];
    if (!is_plain_fraction(index, places)) [[unlikely]] {
      return nullptr;
    }
    return put_with_places(start(), word, places, '.');
  }
  template <class Start>
  [[gnu::always_inline]] char* put_short_string(std::uint32_t index, Start start) const {
    const std::uint64_t word = words_[index];
    const std::string_view text = column_->strings[word];
    if (word >= padded_strings_ || text.size() > kShortCutRoom) [[unlikely]] {
      return nullptr;
    }
    char* const at = start();
    std::memcpy(at, text.data(), kShortCutRoom);
    return at + text.size();
  }

  // `out` must have room for a number at `at`. Charges for a value that has no short cut.
  [[gnu::always_inline]] char* put(std::uint32_t index, TextOutput& out, char* at) const {
    char* const end = put_by_short_cut(index, [at] { return at; });
    return end != nullptr ? end : put_any(index, out, at);
  }

 private:
  // With `decimals`, the first spelling has no flag that would show in a positive fraction.
  enum class Form : std::uint8_t { bare_strings, bare_integers, decimals, other };

  bool is_plain_fraction(std::uint32_t index, int places) const {
    const std::uint64_t word = words_[index];
    if (places < 1 || places > kMostPlaces || word > INT64_MAX) return false;
    if (usual_ == nullptr) return true;
    return (spelling_ids_ == nullptr || spelling_ids_[index] == 0) &&
           usual_->is_plain(word == 0 ? 0 : count_digits(word) - 1 - places);
  }
  char* put_any(std::uint32_t index, TextOutput& out, char* at) const;

  const Column* column_;
  Budget* budget_;
  const std::uint64_t* words_;
  const std::int16_t* exponents_;
  const std::uint32_t* spelling_ids_;  // Null if all are 0.
  const Spelling* usual_;              // Null if there is only the default.
  RowIndex index_;
  bool of_nodes_;
  Form form_ = Form::other;
  // So many of the strings have kShortCutRoom bytes of others after them.
  std::uint32_t padded_strings_ = 0;
};

}  // namespace treepack
