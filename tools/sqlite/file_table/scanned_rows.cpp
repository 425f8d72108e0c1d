#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "errors.h"
#include "file_table/cell_value.h"
#include "file_table/file_rows.h"

namespace treepack::sqlite {
namespace {

constexpr std::size_t kNotScanned = SIZE_MAX;

class ScannedRows final : public FileRows {
 public:
  ScannedRows(TableScan scan, Scope table, std::vector<std::size_t> places)
      : scan_(std::move(scan)), table_(table), places_(std::move(places)) {}

  bool advance() override {
    if (batch_ && ++row_ < batch_->front().size()) return true;
    row_ = 0;
    do {
      batch_.reset();  // Ahead of decoding another.
      batch_ = must(scan_.next());
    } while (batch_ && batch_->front().size() == 0);
    return batch_.has_value();
  }

  std::int64_t tree() const override { return (*batch_)[0].numbers<std::int64_t>()[row_]; }
  std::int32_t node() const override {
    return table_ == Scope::node ? (*batch_)[1].numbers<std::int32_t>()[row_] : 0;
  }

  void give(std::size_t column, sqlite3_context* call) override {
    if (places_[column] == kNotScanned) refuse("SQLite reads a column that its plan did not name");
    give_cell((*batch_)[places_[column]], row_, call);
  }

 private:
  TableScan scan_;
  Scope table_;
  std::vector<std::size_t> places_;  // Of each column, in a batch.
  std::optional<Batch> batch_;
  std::size_t row_ = 0;
};

bool is_in_every_batch(Role role) {
  return role == Role::tree || role == Role::node || role == Role::parent || role == Role::slot ||
         role == Role::nodes;
}

}  // namespace

std::unique_ptr<FileRows> scanned_rows(const PackedFile& file, Scope table,
                                       std::span<const FileColumn> columns,
                                       const FileSearch& search) {
  std::vector<std::string> names;
  std::vector<std::size_t> places;
  for (const FileColumn& column : columns) {
    const bool is_scanned = is_in_every_batch(column.role) || search.uses(places.size());
    places.push_back(is_scanned ? names.size() : kNotScanned);
    if (is_scanned) names.push_back(column.name);
  }
  const TableQuery query{table, std::move(names), {search.tree.first, search.tree.end}};
  return std::make_unique<ScannedRows>(must(file.reader().scan(query)), table, std::move(places));
}

}  // namespace treepack::sqlite
