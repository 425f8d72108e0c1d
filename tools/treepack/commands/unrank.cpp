#include <algorithm>
#include <charconv>

#include "commands.h"
#include "io/line_filter.h"
#include "shape_printer.h"
#include "usage/shape_options.h"

namespace treepack::cli {
namespace {

// A line of `N INDEX`.
class Request {
 public:
  explicit Request(std::string_view line) : line_(line) {
    size = take_digits("expected a size, then an index");
    index = take_digits("expected an index after the size");
    if (next_ < line_.size()) fail_at(ErrorKind::syntax, next_, "expected the end of the line");
  }

  // Runs `work`, and places a failure at the index, or at the size if that is too large.
  template <class Work>
  void place_failure(Work work) const {
    try {
      work();
    } catch (Failure& failure) {
      const bool too_large = failure.error.kind == ErrorKind::over_limit;
      failure.error.offset = (too_large ? size : index).data() - line_.data();
      throw;
    }
  }

  std::string_view size;
  std::string_view index;

 private:
  void skip(std::string_view symbols) {
    next_ = std::min(line_.find_first_not_of(symbols, next_), line_.size());
  }

  std::string_view take_digits(const char* expected) {
    skip(" \t");
    const std::size_t start = next_;
    skip("0123456789");
    if (next_ == start) fail_at(ErrorKind::syntax, start, expected);
    const std::string_view digits = line_.substr(start, next_ - start);
    skip(" \t");
    return digits;
  }

  std::string_view line_;
  std::size_t next_ = 0;
};

void unrank_request(const Request& request, ShapeSet& set, const Limits& limits, Shapes& tree) {
  std::uint64_t asked = UINT64_MAX;  // Stays so if the number is larger.
  std::from_chars(request.size.data(), request.size.data() + request.size.size(), asked);
  Budget budget(limits);
  const std::uint32_t size = checked_size(asked, budget);
  budget.take_memory(request.index.size(), 4);
  set.unrank(size, Big(std::string(request.index), 10), tree, budget);
}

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
    const auto set = shapes_.open_set();
    const Limits limits = shapes_.limits();
    Output out(output_);
    ShapePrinter printer(shapes_, set->arity(), set->has_marks(), out);
    Shapes tree{set->arity()};
    const ExitCode code = answer_lines(paths_, limits, out, [&](std::string_view line) {
      const Request request(line);
      tree.clear();
      request.place_failure([&] { unrank_request(request, *set, limits, tree); });
      printer.print(tree.tree(0));
    });
    if (code == kDone) printer.finish();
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
