// Format: layout.md, "Templates".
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
  std::string_view text;        // A literal, a fallback, a separator, or what leads a value.

  bool is_flat() const { return kind <= Kind::list; }
  std::span<const Step> body() const { return {this + 1, body_size}; }
};

// The text of a `value`, and of any other step that has one, is followed by kShortText readable
// bytes.
class Program {
 public:
  // A step takes at least a byte of template, which is also copied.
  static constexpr std::uint64_t kBytesPerTemplateByte = sizeof(Step) * 2 + 1;

  // Whether a literal before a `value` is a step of its own, or that step's text.
  enum class Leads : std::uint8_t { apart, joined };

  struct Template {
    std::span<const Step> steps;
    bool is_flat = true;  // It has only literals and holes for values.
    // A simple template is flat, or flat around one run of all the children with a literal between
    // each two. These are its parts.
    bool is_simple = true;
    std::span<const Step> before;
    std::string_view separator;
    std::span<const Step> after;

    // Of showing it once, in a Budget's steps.
    std::uint64_t work() const { return 4 * (steps.size() + 1); }
  };

  Program(const StringPool& templates, std::size_t column_count, Leads leads = Leads::apart);
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;

  std::size_t size() const { return templates_.size(); }
  const Template& operator[](std::size_t id) const { return templates_[id]; }
  // Where a step's text lies in the templates, taken end to end.
  std::size_t offset_of(const Step& step) const {
    return static_cast<std::size_t>(step.text.data() - bytes_.data());
  }

 private:
  void parse(std::string_view bytes, std::size_t column_count, Leads leads);

  std::string bytes_;
  std::vector<Step> steps_;
  std::vector<Template> templates_;
};

}  // namespace treepack
