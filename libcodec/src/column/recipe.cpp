// Format: columns.md, "Recipes".

#include "column/recipe.h"

#include <algorithm>
#include <array>
#include <bit>

namespace treepack {
namespace {

// The first varint of a recipe.
constexpr unsigned kWalkShift = 2;
constexpr unsigned kHasFormula = 1 << 4;
constexpr unsigned kHasContexts = 1 << 5;
constexpr unsigned kHasGuess = 1 << 6;
constexpr unsigned kRepeatsShift = 7;
constexpr unsigned kTrailingZeros = 1 << 9;
constexpr unsigned kIsTabled = 1 << 10;
constexpr unsigned kRelativeExponents = 1 << 11;

Origin read_origin(ByteReader& in) {
  const auto origin = static_cast<Origin>(in.below(UINT32_MAX, "an operand names no column"));
  if (origin > Origin::last_feature && !is_column(origin)) {
    fail_unknown("shape feature", static_cast<std::uint32_t>(origin));
  }
  return origin;
}

std::size_t read_count(ByteReader& in, std::size_t most) {
  const std::size_t count = in.byte();
  require(count >= 1 && count <= most, "a recipe has too many parts, or none");
  return count;
}

void write_formula(const Formula& formula, std::string& out) {
  put_byte(out, static_cast<unsigned>(formula.size()));
  for (const FormulaLine& term : formula) {
    put_byte(out, static_cast<unsigned>(term.kind));
    if (term.kind == FormulaLine::Kind::operand) {
      write_operand(term.operand, out);
    } else if (term.kind == FormulaLine::Kind::constant) {
      // Reversed, a round number's zero bytes come last, where a varint drops them.
      put_varint(out, __builtin_bswap64(std::bit_cast<std::uint64_t>(term.constant)));
    } else {
      put_byte(out, term.left);
      put_byte(out, term.right);
    }
  }
}

Formula read_formula(ByteReader& in) {
  Formula formula(read_count(in, Recipe::kMaxLines));
  for (std::size_t line = 0; line < formula.size(); ++line) {
    FormulaLine& term = formula[line];
    term.kind = static_cast<FormulaLine::Kind>(in.byte());
    if (term.kind > FormulaLine::Kind::or_else)
      fail_unknown("formula term", static_cast<unsigned>(term.kind));
    if (term.kind == FormulaLine::Kind::operand) {
      term.operand = read_operand(in);
    } else if (term.kind == FormulaLine::Kind::constant) {
      term.constant = std::bit_cast<double>(__builtin_bswap64(in.varint()));
    } else {
      term.left = in.byte();
      term.right = in.byte();
      require(term.left < line && term.right < line, "a formula uses a line that comes later");
    }
  }
  return formula;
}

std::string name_of(Origin origin, const std::vector<std::string>& names) {
  constexpr std::array<const char*, 17> kFeatures = {"value",
                                                     "form",
                                                     "child count",
                                                     "depth",
                                                     "height",
                                                     "subtree size",
                                                     "position",
                                                     "later siblings",
                                                     "balance",
                                                     "preorder number",
                                                     "level-order number",
                                                     "node number",
                                                     "tree number",
                                                     "being a leaf",
                                                     "colour",
                                                     "clade",
                                                     "place in list"};
  if (!is_column(origin)) return kFeatures[static_cast<std::size_t>(origin)];
  return column_of(origin) < names.size() ? names[column_of(origin)] : "?";
}

// Each thing once, whichever relatives it is taken from.
std::string list_origins(const std::vector<Operand>& operands,
                         const std::vector<std::string>& names) {
  std::vector<std::string> seen;
  std::string text;
  for (const Operand& operand : operands) {
    std::string name = name_of(operand.origin, names);
    if (operand.origin == Origin::own) name = "its other values";
    if (std::find(seen.begin(), seen.end(), name) != seen.end()) continue;
    text += (seen.empty() ? "" : ", ") + name;
    seen.push_back(std::move(name));
  }
  return text;
}

}  // namespace

void write_operand(const Operand& operand, std::string& out) {
  put_varint(out, static_cast<std::uint32_t>(operand.origin));
  put_byte(out, static_cast<unsigned>(operand.relation) | static_cast<unsigned>(operand.view) << 5);
  if (operand.relation == Relation::same_key)
    put_varint(out, static_cast<std::uint32_t>(operand.key));
}

Operand read_operand(ByteReader& in) {
  Operand operand{read_origin(in)};
  const unsigned how = in.byte();
  operand.relation = static_cast<Relation>(how & 31);
  operand.view = static_cast<View>(how >> 5);
  if (operand.relation > Relation::same_key || operand.view > View::spine_sum) {
    fail_unknown("operand", how);
  }
  if (operand.relation == Relation::same_key) operand.key = read_origin(in);
  return operand;
}

void write_recipe(const Recipe& recipe, std::string& out) {
  const unsigned coding =
      recipe.coding == ValueCoding::tabled ? kIsTabled : static_cast<unsigned>(recipe.coding);
  put_varint(out, coding | static_cast<unsigned>(recipe.walk) << kWalkShift |
                      (recipe.formula.empty() ? 0 : kHasFormula) |
                      (recipe.contexts.empty() ? 0 : kHasContexts) |
                      (recipe.guess ? kHasGuess : 0) |
                      static_cast<unsigned>(recipe.repeats) << kRepeatsShift |
                      (recipe.trailing_zeros ? kTrailingZeros : 0) |
                      (recipe.relative_exponents ? kRelativeExponents : 0));
  if (!recipe.formula.empty()) write_formula(recipe.formula, out);
  if (!recipe.contexts.empty()) put_byte(out, static_cast<unsigned>(recipe.contexts.size()));
  for (const Context& context : recipe.contexts) {
    put_byte(out, static_cast<unsigned>(context.size()));
    for (const Operand& operand : context) write_operand(operand, out);
  }
  if (recipe.guess) write_operand(*recipe.guess, out);
}

Recipe read_recipe(ByteReader& in) {
  const std::uint64_t flags = in.varint();
  Recipe recipe{static_cast<ValueCoding>(flags & 3), static_cast<Walk>(flags >> kWalkShift & 3)};
  recipe.repeats = static_cast<Repeats>(flags >> kRepeatsShift & 3);
  recipe.trailing_zeros = (flags & kTrailingZeros) != 0;
  recipe.relative_exponents = (flags & kRelativeExponents) != 0;
  if ((flags & kIsTabled) != 0) recipe.coding = ValueCoding::tabled;
  const std::uint64_t known = recipe.coding == ValueCoding::tabled
                                  ? (2 * kRelativeExponents - 1) & ~(3 | kHasGuess | kTrailingZeros)
                                  : kIsTabled - 1;
  if ((flags & ~known) != 0 || recipe.walk > Walk::inorder ||
      recipe.repeats > Repeats::by_recency) {
    fail_unknown("column recipe", flags);
  }
  if ((flags & kHasFormula) != 0) recipe.formula = read_formula(in);
  if ((flags & kHasContexts) != 0) recipe.contexts.resize(read_count(in, Recipe::kMaxContexts));
  for (Context& context : recipe.contexts) {
    context.resize(read_count(in, Recipe::kMaxOperands));
    for (Operand& operand : context) operand = read_operand(in);
  }
  if ((flags & kHasGuess) != 0) recipe.guess = read_operand(in);

  const std::uint64_t parts = flags & ~std::uint64_t{3};
  bool fits = true;
  if (recipe.coding == ValueCoding::packed) fits = parts == 0 || parts >> 4 == kHasFormula >> 4;
  if (recipe.coding == ValueCoding::lookup)
    fits = parts == kHasContexts && recipe.contexts.size() == 1;
  if (recipe.coding == ValueCoding::leaves) fits = parts == 0;
  if (recipe.coding == ValueCoding::tabled)
    fits = recipe.repeats != Repeats::none || recipe.contexts.size() <= 1;
  require(fits, "a recipe has a part that its coding does not use");
  return recipe;
}

std::string describe(const Recipe& recipe, const std::vector<std::string>& names) {
  constexpr std::array<const char*, 5> kCodings = {"packed", "lookup", "modelled",
                                                   "with the shapes", "tabled"};
  std::string text = kCodings[static_cast<std::size_t>(recipe.coding)];
  std::vector<Operand> operands;
  for (const FormulaLine& term : recipe.formula) {
    if (term.kind == FormulaLine::Kind::operand) operands.push_back(term.operand);
  }
  if (!operands.empty()) text += "; predicted from " + list_origins(operands, names);
  operands.clear();
  for (const Context& context : recipe.contexts) {
    operands.insert(operands.end(), context.begin(), context.end());
  }
  if (!operands.empty()) text += "; given " + list_origins(operands, names);
  return text;
}

}  // namespace treepack
