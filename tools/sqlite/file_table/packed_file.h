// A file that a table reads, and what lookups keep of it from one row or statement to the next.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "file_table/number_spellings.h"
#include "treepack/table.h"
#include "treepack/tree_view.h"

namespace treepack::sqlite {

class PackedFile {
 public:
  PackedFile(std::shared_ptr<const RandomSource> source, const TableOptions& options);
  // The same file, with nothing kept.
  std::shared_ptr<PackedFile> under_limits(const Limits& limits) const;

  const TableReader& reader() const { return reader_; }
  std::int64_t tree_count() const { return static_cast<std::int64_t>(reader_.tree_count()); }
  std::uint64_t size() const { return source_->size(); }

  // The last two blocks stay open. So does one that lookups come back to, if it fits an equal
  // share of the limit on memory.
  TreeView view(std::int64_t tree);
  // Null if they do not fit the limit on memory.
  const NumberSpellings* spellings_in(const std::string& column);

 private:
  struct Block {
    std::uint64_t first_tree = 0;
    std::uint64_t openings = 0;
    bool is_kept = false;
    std::optional<TreeView> open;
  };

  Block& block_of(std::uint64_t tree);
  void open_block(Block& block);
  bool fits_a_share(const Block& block);

  std::shared_ptr<const RandomSource> source_;
  Limits limits_;
  TableReader reader_;
  std::vector<Block> blocks_;
  std::deque<Block*> recent_;  // Open but not kept, with the latest first.
  std::size_t free_shares_ = 0;
  std::optional<Result<TableReader>> reader_of_shares_;
  std::map<std::string, std::optional<NumberSpellings>> spellings_;
};

}  // namespace treepack::sqlite
