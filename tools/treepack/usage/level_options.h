// The options that choose how blocks are written.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "command.h"
#include "treepack/options.h"

namespace treepack::cli {

class LevelOptions {
 public:
  void declare(std::vector<Option>& options);
  // All but the threads. Throws UsageError.
  WriteOptions settled() const;

 private:
  WriteOptions given_;
  bool fast_ = false;
  std::string compatible_;
  std::string shape_;
  std::string order_;
  std::optional<std::string> block_size_;
};

}  // namespace treepack::cli
