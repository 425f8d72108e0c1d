// Tables as short strings, for comparing with what is expected.
#pragma once

#include <doctest/doctest.h>

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "show_cells.h"
#include "treepack/table.h"

namespace treepack {

// A source that owns its bytes, and counts how many are read.
class OwnedBytes final : public RandomSource {
 public:
  explicit OwnedBytes(std::string bytes) : bytes_(std::move(bytes)) {}
  std::uint64_t size() const override { return bytes_.size(); }
  Status read_at(std::uint64_t offset, std::span<char> buffer) const override {
    bytes_read += buffer.size();
    return MemorySource(bytes_).read_at(offset, buffer);
  }

  mutable std::uint64_t bytes_read = 0;

 private:
  std::string bytes_;
};

std::string packed_text(std::string_view text, const PackOptions& options = {});
TableReader open_tables(std::string packed, const TableOptions& options = {});

// Such as "label:text range:[float64]", without the columns that follow from the shapes.
std::string show_types(const std::vector<TableColumn>& columns);
// The cells of each column that the query gives, through all its batches.
std::vector<std::string> show_table(const TableReader& reader, const TableQuery& query = {});
std::string show_column(const TableReader& reader, const std::string& name,
                        Scope table = Scope::node);

}  // namespace treepack
