// Giving the columns of one schema as those of another.
#pragma once

#include <cstddef>
#include <vector>

#include "record/workspace.h"

namespace treepack::record {

class Evolution {
 public:
  static constexpr std::size_t kAdded = SIZE_MAX;

  // Fails with `misuse` unless every tree that fits `written` can be given as `wanted`.
  Evolution(const Schema& written, Schema wanted);

  const Schema& wanted() const { return wanted_; }
  // The workspace must have these after the written ones.
  const std::vector<RecordColumn>& made_columns() const { return made_; }

  // Which written column a wanted one comes from, or kAdded.
  std::size_t source(std::size_t number) const { return steps_[number].source; }
  ColumnArray convert(std::size_t number, const ColumnArray& source, std::size_t nodes,
                      const Workspace& room) const;
  TreeArrays convert(TreeArrays tree, const Workspace& room);

 private:
  struct Step {
    std::size_t source = kAdded;
    Type from = Type::boolean;
    std::size_t room = 0;  // If it is added or widened.
  };

  Schema wanted_;
  std::vector<Step> steps_;
  std::vector<RecordColumn> made_;
  std::vector<ColumnArray> arrays_;
};

}  // namespace treepack::record
