// Bytes that are written once and then read at will: in memory while they are few, and after that
// in a temporary file that has no name.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "io/open_file.h"
#include "treepack/io.h"

namespace treepack::cli {

class Spill final : public Sink, public RandomSource {
 public:
  explicit Spill(std::uint64_t most_held) : most_held_(most_held) {}

  Status write(std::string_view bytes) override;
  std::uint64_t size() const override { return size_; }
  Status read_at(std::uint64_t offset, std::span<char> buffer) const override;

 private:
  void open_file();

  std::uint64_t most_held_;
  std::uint64_t size_ = 0;
  std::string held_;
  OpenFile file_;
  std::string name_;  // For messages.
};

}  // namespace treepack::cli
