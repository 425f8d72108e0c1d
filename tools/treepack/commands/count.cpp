#include "commands.h"
#include "family/counting.h"
#include "family/series/equation.h"
#include "io/output.h"
#include "usage/shape_options.h"

namespace treepack::cli {
namespace {

// Sizes that are only counted need not fit in memory as trees.
constexpr std::uint64_t kLargestSize = kMaxNodes;

mpz_class whole_number(const std::string& name, const std::string& text) {
  if (text.empty() || text.find_first_not_of("0123456789") != std::string::npos) {
    throw UsageError{name + " takes a whole number, not '" + text + "'"};
  }
  return mpz_class(text, 10);
}

class Count final : public Command {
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
    Budget budget(shapes_.limits());
    const std::uint32_t size = read_words();
    const SeriesRing ring(modulus(), budget);
    Output out(output_);
    try {
      write_counts(size, ring, out);
    } catch (Failure& failure) {
      explain(failure.error);
      throw;
    }
    out.commit();
    return kDone;
  }

 private:
  // Sets the family, and returns N.
  std::uint32_t read_words() {
    if (equation_ && second_word_) throw UsageError{"give a family or --equation, not both"};
    if (equation_ && !by_.empty()) throw UsageError{"--by needs a family, not --equation"};
    if (!equation_ && !first_word_) throw UsageError{"FAMILY is missing"};
    const std::optional<std::string>& size_word = equation_ ? first_word_ : second_word_;
    if (!size_word) throw UsageError{"N is missing"};
    const mpz_class size = whole_number("N", *size_word);
    if (!size.fits_ulong_p()) throw UsageError{"N: " + *size_word + " is too large"};
    if (!equation_) shapes_.family = *first_word_;
    Budget::check(size.get_ui(), "nodes", kLargestSize);
    return static_cast<std::uint32_t>(size.get_ui());
  }

  mpz_class modulus() const {
    if (!modulus_) return 0;
    mpz_class value = whole_number("--mod", *modulus_);
    if (value < 2) throw UsageError{"--mod takes 2 or more"};
    return value;
  }

  void explain(Error& error) const {
    if (error.kind == ErrorKind::syntax) {
      error = {error.kind,
               "--equation: column " + std::to_string(error.column) + ": " + error.message};
    } else if (error.kind == ErrorKind::over_limit && !modulus_) {
      error.message += "; --mod P reaches much larger sizes";
    }
  }

  std::vector<Series> count_by(std::uint32_t size, const SeriesRing& ring) const {
    if (by_ == "strahler") {
      if (shapes_.family != "binary") throw UsageError{"--by strahler is for binary trees"};
      return count_by_strahler(size, ring);
    }
    if (shapes_.family == "increasing" || !is_layered(shapes_.family_name())) {
      throw UsageError{"--by height is for avl, red-black and btree"};
    }
    return count_by_height(shapes_.family_name(), size, ring);
  }

  void write_counts(std::uint32_t size, const SeriesRing& ring, Output& out) const {
    if (!by_.empty()) return write_breakdown(count_by(size, ring), size, out);
    Series counts;
    if (equation_) {
      counts = solve_equation(parse_equation(*equation_), ring, std::size_t{size} + 1);
    } else if (shapes_.family == "increasing") {
      counts = count_increasing(size, ring);
    } else if (up_to_) {
      counts = count_family_up_to(shapes_.family_name(), size, ring);
    } else {
      counts = ring.monomial(count_family(shapes_.family_name(), size, ring), size);
    }
    for (std::uint64_t n = up_to_ ? 0 : size; n <= size; ++n) {
      out.put(size_prefix(n) + counts.coefficient(n).get_str() + "\n");
    }
  }

  // Counts of 0 are left out.
  void write_breakdown(const std::vector<Series>& counts, std::uint32_t size, Output& out) const {
    for (std::uint64_t n = up_to_ ? 0 : size; n <= size; ++n) {
      for (std::size_t value = 0; value < counts.size(); ++value) {
        if (counts[value][n] == 0) continue;
        out.put(size_prefix(n) + std::to_string(value) + " " + counts[value][n].get_str() + "\n");
      }
    }
  }

  std::string size_prefix(std::uint64_t n) const { return up_to_ ? std::to_string(n) + " " : ""; }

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

std::unique_ptr<Command> make_count_command() { return std::make_unique<Count>(); }

}  // namespace treepack::cli
