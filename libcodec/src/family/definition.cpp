// Format: families.md, "Grammars".

#include "family/definition.h"

#include <algorithm>
#include <charconv>

#include "base/failure.h"
#include "base/float_math.h"

namespace treepack {
namespace {

// T = 1 + x T^K
Definition kary(unsigned arity) {
  const double k = arity;
  return {.arity = arity,
          .productions = {{arity}},
          .bits_per_size = k * portable_log2(k) - (k - 1) * portable_log2(std::max(k - 1, 1.0))};
}

// The least value of log2(sum of t^(degree - 1)), which is convex in log t.
double growth_of_degrees(const std::vector<std::uint32_t>& degrees) {
  if (degrees.back() <= 1) return 0;
  const auto at = [&degrees](double log_t) {
    double sum = 0;
    for (const double degree : degrees) sum += portable_exp2(log_t * (degree - 1));
    return portable_log2(sum);
  };
  double low = -8;
  double high = 0;
  while (high - low > 1e-4) {
    const double third = (high - low) / 3;
    if (at(low + third) < at(high - third)) {
      high -= third;
    } else {
      low += third;
    }
  }
  return at(low);
}

// T = x (T^d1 + T^d2 + ...)
Definition with_degrees(const std::vector<std::uint32_t>& degrees) {
  Definition family{.bits_per_size = growth_of_degrees(degrees)};
  family.rules.positions = "a node must have ";
  for (const std::uint32_t degree : degrees) {
    family.productions.push_back({degree});
    if (degree > 0) family.rules.positions += degree == degrees.back() ? " or " : ", ";
    family.rules.positions += std::to_string(degree);
  }
  return family;
}

// A[h] = x (A[h-2] A[h-1] + A[h-1] A[h-1] + A[h-1] A[h-2])
Definition avl() {
  constexpr ChildRule kTall{kPlain, 1};
  constexpr ChildRule kShort{kPlain, 2};
  return {.arity = kBinary,
          .productions = {{2, kShort, kTall}, {2, kTall, kTall}, {2, kTall, kShort}},
          .layered = true,
          .bits_per_size = 0.94,
          .rules = {.height = "has subtrees whose heights differ by more than one"}};
}

// B[h] = x (B[h-1] + R[h-1])^2 and R[h] = x B[h]^2, by black height
Definition red_black() {
  constexpr Sorts kRed = 2;
  constexpr ChildRule kUnderBlack{kPlain | kRed, 1};
  constexpr ChildRule kUnderRed{kPlain, 0};
  return {.arity = kBinary,
          .productions = {{2, kUnderBlack, kUnderBlack}, {2, kUnderRed, kUnderRed, kRed, 1}},
          .layered = true,
          .has_marks = true,
          .bits_per_size = 1.11,
          .rules = {.sort = "is red and has a red parent",
                    .height = "has subtrees of different black heights",
                    .root = "is red, but the root must be black"}};
}

// T[0] = x and T[h] = T[h-1]^A + ... + T[h-1]^B; the root's powers start at 2
Definition btree(std::uint32_t least, std::uint32_t most) {
  constexpr Sorts kRootOnly = 2;
  constexpr ChildRule kChild{kPlain, 1};
  Definition family{.productions = {{0}},
                    .root_sorts = kPlain | kRootOnly,
                    .layered = true,
                    .sized_by_leaves = true,
                    .bits_per_size = std::min(1.0, portable_log2(most - least + 1.0) / least)};
  for (std::uint32_t degree = 2; degree <= most; ++degree) {
    family.productions.push_back({degree, kChild, kChild, degree < least ? kRootOnly : kPlain});
  }
  family.rules = {
      .positions = "an inner node must have " + std::to_string(least) + " to " +
                   std::to_string(most) + " (the root 2 to " + std::to_string(most) + ")",
      .sort = "is not the root and has fewer than " + std::to_string(least) + " children",
      .height = "has leaves at different depths"};
  return family;
}

// A number that cannot be read becomes one that no family accepts.
std::vector<std::uint32_t> parse_numbers(std::string_view text) {
  std::vector<std::uint32_t> numbers;
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t stop = std::min(text.find(',', start), text.size());
    std::uint32_t number = UINT32_MAX;
    const auto read = std::from_chars(text.data() + start, text.data() + stop, number);
    numbers.push_back(read.ptr == text.data() + stop ? number : UINT32_MAX);
    start = stop + 1;
  }
  return numbers;
}

}  // namespace

const char* FamilyName::fault() const {
  const auto& given = parameters;
  switch (kind) {
    case FamilyKind::kary:
      if (given.size() == 1 && given[0] >= 1 && given[0] <= kMaxArity) return nullptr;
      return "kary takes one number from 1 to 255, as in kary:3";
    case FamilyKind::degrees:
      if (!given.empty() && given[0] == 0 && given.back() <= kMaxDegree &&
          std::adjacent_find(given.begin(), given.end(), std::greater_equal()) == given.end()) {
        return nullptr;
      }
      return "degrees takes numbers up to 4096, with 0 for the leaves, as in degrees:0,2,3";
    case FamilyKind::btree:
      if (given.size() == 2 && given[0] >= 2 && given[0] <= given[1] && given[1] <= kMaxDegree) {
        return nullptr;
      }
      return "btree takes two numbers with 2 <= A <= B <= 4096, as in btree:2,3";
    default: return given.empty() ? nullptr : "this family takes no numbers";
  }
}

std::string FamilyName::text() const {
  std::string text(kFamilyKindNames[static_cast<std::size_t>(kind)]);
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    text += i == 0 ? ':' : ',';
    text += std::to_string(parameters[i]);
  }
  return text;
}

FamilyName parse_family_name(std::string_view text) {
  const std::size_t colon = text.find(':');
  const auto* known =
      std::find(kFamilyKindNames.begin(), kFamilyKindNames.end(), text.substr(0, colon));
  if (known == kFamilyKindNames.end()) {
    fail(ErrorKind::misuse,
         "unknown family; the families are binary, ordered, full, kary:K, degrees:0,2,3 (or any "
         "list), avl, red-black and btree:A,B");
  }
  FamilyName name{static_cast<FamilyKind>(known - kFamilyKindNames.begin())};
  if (colon != std::string_view::npos) name.parameters = parse_numbers(text.substr(colon + 1));
  if (name.kind == FamilyKind::degrees) {
    auto& degrees = name.parameters;
    std::sort(degrees.begin(), degrees.end());
    degrees.erase(std::unique(degrees.begin(), degrees.end()), degrees.end());
  }
  if (const char* fault = name.fault()) fail(ErrorKind::misuse, fault);
  return name;
}

bool is_layered(const FamilyName& name) {
  return name.kind != FamilyKind::ordered && define_family(name).layered;
}

Definition define_family(const FamilyName& name) {
  switch (name.kind) {
    case FamilyKind::binary: return kary(kBinary);
    case FamilyKind::full: return with_degrees({0, 2});
    case FamilyKind::kary: return kary(name.parameters[0]);
    case FamilyKind::degrees: return with_degrees(name.parameters);
    case FamilyKind::avl: return avl();
    case FamilyKind::red_black: return red_black();
    case FamilyKind::btree: return btree(name.parameters[0], name.parameters[1]);
    case FamilyKind::ordered: break;
  }
  fail(ErrorKind::misuse, "ordered trees are handled through their binary form");
}

}  // namespace treepack
