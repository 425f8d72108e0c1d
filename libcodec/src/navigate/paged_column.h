// Format: navigable.md, "Columns".
// A column of which any row can be read alone:
//
//   rows  spellings  [exponents]  words  [dictionary]  index
#pragma once

#include <cstdint>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "navigate/dictionary.h"
#include "navigate/row_set.h"

namespace treepack {

// Returns the section. Only a column of nodes that is not a list can have an index.
std::string write_paged_column(const Column& column, std::uint32_t row_count, bool with_index,
                               std::string& body);

// Threads may share it.
class PagedColumn {
 public:
  // Borrows `body`, and reads none of it.
  PagedColumn(std::string_view section, const Body& body, const ColumnHeader& header,
              std::uint32_t row_count, std::uint32_t values);

  // As `Column::append_rows`.
  void copy_rows(std::uint32_t first, std::uint32_t end, std::uint32_t new_first, Column& to,
                 Budget& budget) const;
  // Fills in all but the header. Fails unless every part of the column is sound.
  void decode(Column& column, Budget& budget) const;

  bool has_index() const { return index_.has_value(); }
  // For a column of bytes.
  std::optional<std::uint64_t> word_of(std::string_view text, Budget& budget) const {
    return strings_.find(text, budget);
  }
  // Requires an index. Appends the rows from `first` up to `end` that have the word, in order.
  void find(std::uint64_t word, std::uint32_t first, std::uint32_t end,
            std::vector<std::uint32_t>& rows, Budget& budget) const;

 private:
  PagedColumn(SectionReader in, const ColumnHeader& header, std::uint32_t row_count,
              std::uint32_t values);
  const std::vector<Spelling>& spellings(Budget& budget) const;
  std::uint32_t spelling_id(std::uint64_t stored) const;
  std::uint64_t checked_word(std::uint64_t stored) const;
  void check_index(const Column& column, Budget& budget) const;

  Type type_;
  std::uint32_t row_count_;
  RowSet rows_;
  std::uint32_t spelling_count_ = 0;
  std::uint64_t spelling_bytes_ = 0;
  Region stored_spellings_;
  GroupedArray spelling_ids_;
  GroupedArray exponents_;
  GroupedArray words_;
  SortedStrings strings_;
  std::optional<GroupedArray> index_;

  mutable std::mutex mutex_;
  mutable std::vector<Spelling> spellings_;  // Read at first use.
};

}  // namespace treepack
