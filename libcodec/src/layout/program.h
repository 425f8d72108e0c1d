// Templates parsed into steps, and checked.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "base/string_pool.h"
#include "layout/template.h"

namespace treepack {

struct Step {
  enum class Kind : std::uint8_t {
    literal,
    value,
    related,
    list,
    children,
    each,
    whitespace,
    mirror
  };

  Kind kind = Kind::literal;
  std::uint8_t option = 0;      // A Relative, a Whitespace, or 1 for descending.
  std::uint32_t number = 0;     // A column, or how many children.
  std::uint32_t body_size = 0;  // The steps that follow `children` or `each` and belong to it.
  std::string_view text;        // A literal, a fallback or a separator.
};

// Borrows the templates' bytes.
class Program {
 public:
  // A step takes at least a byte of template.
  static constexpr std::uint64_t kBytesPerTemplateByte = sizeof(Step) * 2;

  Program(const StringPool& templates, std::size_t column_count);

  std::size_t size() const { return starts_.size() - 1; }
  std::span<const Step> operator[](std::size_t id) const {
    return {steps_.data() + starts_[id], steps_.data() + starts_[id + 1]};
  }

 private:
  void parse(std::string_view bytes, std::size_t column_count);

  std::vector<Step> steps_;
  std::vector<std::size_t> starts_{0};
};

}  // namespace treepack
