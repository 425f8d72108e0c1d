// A block whose rows can be read in any order: in place if it is navigable, and otherwise decoded.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <variant>
#include <vector>

#include "arrow/reading/block_store.h"
#include "navigate/paged_column.h"
#include "navigate/parentheses.h"

namespace treepack {

// Threads may share it.
class ViewBlock {
 public:
  // The head of a block that will be read in place, or else all of it.
  using Stored = std::variant<Head, FetchedBlock>;
  static Stored fetch(const BlockStore& store, std::size_t number);

  // Borrows `store`, and reads no more of it unless the block is in place.
  ViewBlock(const BlockStore& store, std::size_t number, Stored stored);

  const FramePlace& place() const { return place_; }
  const Parentheses& shapes() const { return *shapes_; }
  // Only its columns' headers and the traits of its layout may be read.
  const Block& outline() const { return *block_; }
  // Those that hold a name's values, and its blanks.
  std::span<const std::uint32_t> columns_named(Scope scope, const std::string& name) const;
  // Of those, the ones with a node's values that are in no list.
  std::vector<std::uint32_t> scalar_columns(const std::string& name) const;

  // As `Column::append_rows`.
  void copy_rows(std::uint32_t column, std::uint32_t first, std::uint32_t end,
                 std::uint32_t new_first, Column& to, Budget& budget) const;
  // The nodes from `first` up to `end`, in order, whose value of that name reads as `text`.
  std::vector<std::uint32_t> find(const std::string& name, std::string_view text,
                                  std::uint32_t first, std::uint32_t end, Budget& budget) const;

 private:
  void open_in_place(Head head);
  void decode(FetchedBlock fetched, const Limits& limits);
  void find_in_column(std::uint32_t column, std::string_view text, std::uint32_t first,
                      std::uint32_t end, std::vector<std::uint32_t>& rows, Budget& budget) const;
  // For each value, the checksum of its text and then its row, in one word; sorted.
  const std::vector<std::uint64_t>& hashed_rows(std::uint32_t column, Budget& budget) const;

  FramePlace place_;
  const Block* block_ = nullptr;  // One of the two below.
  Block own_block_;
  std::optional<OpenBlock> decoded_;
  std::unordered_map<std::string, std::vector<std::uint32_t>> columns_by_name_[2];  // By scope.

  Head head_;                 // Its body is the file's, or else `decoded_body_`.
  std::string decoded_body_;  // Of the shapes alone.
  std::optional<Parentheses> shapes_;
  std::deque<PagedColumn> paged_;  // By number; none if the block is decoded.

  mutable std::mutex mutex_;
  mutable std::map<std::uint32_t, std::vector<std::uint64_t>> hashed_rows_;
};

}  // namespace treepack
