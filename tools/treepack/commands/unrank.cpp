#include <algorithm>
#include <charconv>
#include <utility>

#include "commands.h"
#include "failure.h"
#include "io/line_filter.h"
#include "io/output.h"
#include "usage/shape_options.h"

namespace treepack::cli {
namespace {

// A line of `N INDEX`.
class Request {
 public:
  explicit Request(std::string_view line) : line_(line) {
    size_ = take_digits("expected a size, then an index");
    index_ = take_digits("expected an index after the size");
    if (next_ < line_.size()) refuse("expected the end of the line");
  }

  // A failure is placed at the index, or at the size if that is too large.
  std::string answer(Family& family, Notation notation) const {
    std::uint64_t size = UINT64_MAX;  // Stays so if the number is larger.
    std::from_chars(size_.data(), size_.data() + size_.size(), size);
    Result<std::string> tree = family.unrank_text(size, index_, notation);
    if (tree) return *std::move(tree);
    Error error = tree.error();
    error.offset = (error.kind == ErrorKind::over_limit ? size_ : index_).data() - line_.data();
    throw CommandError(std::move(error));
  }

 private:
  [[noreturn]] void refuse(const char* expected) const {
    throw CommandError({ErrorKind::syntax, expected, next_});
  }

  void skip(std::string_view symbols) {
    next_ = std::min(line_.find_first_not_of(symbols, next_), line_.size());
  }

  std::string_view take_digits(const char* expected) {
    skip(" \t");
    const std::size_t start = next_;
    skip("0123456789");
    if (next_ == start) refuse(expected);
    const std::string_view digits = line_.substr(start, next_ - start);
    skip(" \t");
    return digits;
  }

  std::string_view line_;
  std::size_t next_ = 0;
  std::string_view size_;
  std::string_view index_;
};

class Unrank final : public Command {
 public:
  CommandSpec spec() override {
    std::vector<Option> options{{"FILE", "", "A size and an index on each line", &paths_}};
    shapes_.declare_family_flag(options);
    shapes_.declare_order(options);
    shapes_.declare_notation(options, true);
    shapes_.declare_memory_limit(options);
    output_.declare(options);
    return {"unrank",
            "Give the shape that has each size and index",
            options,
            {"echo '3 2' | treepack unrank",
             "echo '4 12' | treepack unrank --order level --notation tableau"}};
  }

  ExitCode run() override {
    Family family = shapes_.open();
    Output out(output_);
    const Notation notation = shapes_.notation_for(family);
    const ExitCode code = answer_lines(paths_, shapes_.limits(), out, [&](std::string_view line) {
      const std::string tree = Request(line).answer(family, notation);
      if (notation == Notation::tableau && out.bytes_written() > 0) out.put("\n");
      out.put(tree);
      out.put("\n");
    });
    if (code == kDone) out.commit();
    return code;
  }

 private:
  std::vector<std::string> paths_;
  ShapeOptions shapes_;
  OutputOptions output_;
};

}  // namespace

std::unique_ptr<Command> make_unrank_command() { return std::make_unique<Unrank>(); }

}  // namespace treepack::cli
