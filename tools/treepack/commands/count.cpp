#include <charconv>

#include "commands.h"
#include "failure.h"
#include "io/output.h"
#include "treepack/count.h"
#include "usage/shape_options.h"

namespace treepack::cli {
namespace {

// Sizes that are only counted need not fit in memory as trees.
constexpr std::uint64_t kLargestSize = INT32_MAX;

void require_digits(const std::string& name, const std::string& text) {
  if (text.find_first_not_of("0123456789") != std::string::npos) {
    throw UsageError{name + " takes a whole number, not '" + text + "'"};
  }
}

class CountTrees final : public Command {
 public:
  CommandSpec spec() override {
    std::vector<Option> options{
        {"FAMILY", "", std::string(kFamilyHelp) + "; or increasing; left out with --equation",
         &first_word_},
        {"N", "", kSizeHelp, &second_word_},
        {"--mod", "P", "Count modulo P, which is much faster for large N", &modulus_},
        {"--upto", "", "A line for each size from 0 to N: the size, then its count", &up_to_},
        {"--by",
         "WHAT",
         "A line for each height (avl, red-black, btree) or strahler number (binary)",
         &by_,
         {"height", "strahler"}},
        {"--equation", "TEXT", "Solve for a power series, and give its coefficient of x^N",
         &equation_}};
    shapes_.declare_memory_limit(options);
    output_.declare(options);
    return {"count",
            "Count the shapes of a size exactly",
            options,
            {"treepack count binary 100", "treepack count red-black 5000 --mod 1000000007",
             "treepack count avl 20 --by height",
             "treepack count --equation 'A = x + A(x^2+x^3)' 20 --upto"}};
  }

  ExitCode run() override {
    CountOptions options{.up_to = up_to_, .limits = shapes_.limits()};
    const std::uint64_t size = read_words();
    options.modulus = modulus();
    Output out(output_);
    options.by = grouping();

    Status written;
    const auto write = [&](const Count& count) {
      written = status_of([&] { out.put(line_for(count)); });
      return written.ok();
    };
    const Status counts = equation_ ? count_by_equation(*equation_, size, write, options)
                                    : count_trees(shapes_.family, size, write, options);
    if (!counts) throw CommandError(explained(counts.error()));
    take(written);
    out.commit();
    return kDone;
  }

 private:
  // Sets the family, and returns N.
  std::uint64_t read_words() {
    if (equation_ && second_word_) throw UsageError{"give a family or --equation, not both"};
    if (equation_ && !by_.empty()) throw UsageError{"--by needs a family, not --equation"};
    if (!equation_ && !first_word_) throw UsageError{"FAMILY is missing"};
    const std::optional<std::string>& size_word = equation_ ? first_word_ : second_word_;
    if (!size_word) throw UsageError{"N is missing"};
    require_digits("N", *size_word);
    std::uint64_t size = 0;
    if (std::from_chars(size_word->data(), size_word->data() + size_word->size(), size).ec !=
        std::errc{}) {
      throw UsageError{"N: " + *size_word + " is too large"};
    }
    if (!equation_) shapes_.family = *first_word_;
    check_limit(size, "nodes", kLargestSize);
    return size;
  }

  // It may be of any length.
  std::string modulus() const {
    if (!modulus_) return "";
    require_digits("--mod", *modulus_);
    const std::size_t first = modulus_->find_first_not_of('0');
    if (first == std::string::npos || modulus_->substr(first) == "1") {
      throw UsageError{"--mod takes 2 or more"};
    }
    return *modulus_;
  }

  // Also checks the family.
  CountBy grouping() const {
    const std::string& family = shapes_.family;
    if (by_ == "strahler") {
      if (family != "binary") throw UsageError{"--by strahler is for binary trees"};
      return CountBy::strahler;
    }
    if (family != "increasing") open_family(family);
    if (by_.empty()) return CountBy::size;
    const std::string kind = family.substr(0, family.find(':'));
    if (kind == "avl" || kind == "red-black" || kind == "btree") return CountBy::height;
    throw UsageError{"--by height is for avl, red-black and btree"};
  }

  Error explained(Error error) const {
    if (error.kind == ErrorKind::syntax) {
      return {error.kind,
              "--equation: column " + std::to_string(error.column) + ": " + error.message};
    }
    if (error.kind == ErrorKind::over_limit && !modulus_) {
      error.message += "; --mod P reaches much larger sizes";
    }
    return error;
  }

  std::string line_for(const Count& count) const {
    std::string line;
    if (up_to_) line += std::to_string(count.size) + " ";
    if (!by_.empty()) line += std::to_string(count.group) + " ";
    return line + count.number + "\n";
  }

  std::optional<std::string> first_word_;
  std::optional<std::string> second_word_;
  std::optional<std::string> modulus_;
  std::optional<std::string> equation_;
  std::string by_;
  bool up_to_ = false;
  ShapeOptions shapes_;
  OutputOptions output_;
};

}  // namespace

std::unique_ptr<Command> make_count_command() { return std::make_unique<CountTrees>(); }

}  // namespace treepack::cli
