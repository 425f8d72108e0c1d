// treepack/count.h.
#include <vector>

#include "base/failure.h"
#include "base/progress.h"
#include "family/counting.h"
#include "family/series/equation.h"
#include "treepack/count.h"

namespace treepack {
namespace {

std::uint32_t countable_size(std::uint64_t size) {
  Budget::check(size, "nodes", kMaxNodes);
  return static_cast<std::uint32_t>(size);
}

mpz_class parse_modulus(const std::string& text) {
  if (text.empty()) return 0;
  const bool is_number = text.find_first_not_of("0123456789") == std::string::npos;
  mpz_class modulus = is_number ? mpz_class(text, 10) : mpz_class(0);
  if (modulus < 2) fail(ErrorKind::misuse, "the modulus must be a whole number, 2 or more");
  return modulus;
}

// A series for each group.
std::vector<Series> count_groups(std::string_view family, std::uint32_t size,
                                 const CountOptions& options, const SeriesRing& ring) {
  if (options.by == CountBy::strahler) {
    if (family != "binary") {
      fail(ErrorKind::misuse, "only binary trees can be counted by Strahler number");
    }
    return count_by_strahler(size, ring);
  }
  if (family == "increasing" && options.by != CountBy::size) {
    fail(ErrorKind::misuse, "increasing trees can be counted by size only");
  }
  if (options.by == CountBy::height) return count_by_height(parse_family_name(family), size, ring);
  std::vector<Series> only(1);
  if (family == "increasing") {
    only[0] = count_increasing(size, ring);
  } else if (options.up_to) {
    only[0] = count_family_up_to(parse_family_name(family), size, ring);
  } else {
    only[0] = ring.monomial(count_family(parse_family_name(family), size, ring), size);
  }
  return only;
}

void visit_counts(std::span<const Series> groups, std::uint32_t last_size,
                  const CountOptions& options, const CountVisitor& visit) {
  for (std::uint64_t size = options.up_to ? 0 : last_size; size <= last_size; ++size) {
    report_progress();
    for (std::size_t group = 0; group < groups.size(); ++group) {
      if (options.by != CountBy::size && groups[group][size] == 0) continue;
      const Count count{size, group, groups[group].coefficient(size).get_str()};
      if (!call_host([&] { return visit(count); })) return;
    }
  }
}

}  // namespace

Status count_trees(std::string_view family, std::uint64_t size, const CountVisitor& visit,
                   const CountOptions& options) noexcept {
  return guarded([&] {
    const std::uint32_t last = countable_size(size);
    Budget budget(options.limits);
    const SeriesRing ring(parse_modulus(options.modulus), budget);
    visit_counts(count_groups(family, last, options, ring), last, options, visit);
  });
}

Status count_by_equation(std::string_view equation, std::uint64_t size, const CountVisitor& visit,
                         const CountOptions& options) noexcept {
  return guarded([&] {
    if (options.by != CountBy::size) fail(ErrorKind::misuse, "an equation counts by size only");
    const std::uint32_t last = countable_size(size);
    Budget budget(options.limits);
    const SeriesRing ring(parse_modulus(options.modulus), budget);
    const Series solution = solve_equation(parse_equation(equation), ring, std::size_t{last} + 1);
    visit_counts({&solution, 1}, last, options, visit);
  });
}

}  // namespace treepack
