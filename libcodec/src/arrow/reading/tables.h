// What a reader, its scans and its blocks share: the blocks, and the columns that they are read as.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <unordered_map>

#include "arrow/reading/block_store.h"
#include "arrow/reading/row_choice.h"
#include "treepack/table.h"

namespace treepack {

class Tables {
 public:
  // Fails with `misuse` for a schema that no file could have.
  Tables(std::shared_ptr<const BlockStore> store, TableSchema schema);

  const BlockStore& store() const { return *store_; }
  const TableSchema& schema() const { return schema_; }
  // Fails with `misuse`, and says which there are.
  TableColumn column_named(Scope table, std::string_view name) const;
  // The same, but it also fails for a column that follows from the shapes.
  TableColumn value_column(Scope table, std::string_view name) const;
  std::vector<TableColumn> columns_for(const TableQuery& query) const;
  // What the file calls the values that either table has under `name`.
  std::string stored_name(const std::string& name) const;

 private:
  const std::vector<TableColumn>& columns_of(Scope table) const {
    return table == Scope::node ? schema_.nodes : schema_.trees;
  }

  std::shared_ptr<const BlockStore> store_;
  TableSchema schema_;
  std::unordered_map<std::string, std::size_t> places_[2];  // By scope.
};

Array column_array(const TableColumn& column, OpenBlock& block, const RowChoice& rows);

}  // namespace treepack
