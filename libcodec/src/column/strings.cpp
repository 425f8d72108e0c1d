// Format: columns.md, "Strings".

#include "column/strings.h"

#include "column/bound_operand.h"
#include "column/integers.h"
#include "model/text_model.h"
#include "tabled/tabled_text.h"
#include "tabled/text_parser.h"

namespace treepack {
namespace {

enum StringCoding : unsigned { kLengths, kTerminated, kModelled, kTabled };

StringPool read_with_lengths(ByteReader& in, std::uint32_t count, Budget& budget) {
  const Words lengths = read_integers(in, count, budget);
  const std::string bytes = read_blob(in, budget);
  const ScopedMemory copy(budget, bytes.size(), 2);
  ByteReader rest(bytes);
  StringPool strings;
  for (const std::uint64_t length : lengths) strings.add(rest.take(length));
  rest.finish();
  return strings;
}

StringPool read_terminated(ByteReader& in, std::uint32_t count, Budget& budget) {
  const std::string bytes = read_blob(in, budget);
  const ScopedMemory copy(budget, bytes.size(), 2);
  ByteReader rest(bytes);
  StringPool strings;
  strings.reserve(count, bytes.size());
  while (strings.size() < count) {
    strings.add(rest.take(rest.rest().find('\0')));
    rest.byte();
  }
  rest.finish();
  return strings;
}

constexpr unsigned kHasLike = 1;
constexpr unsigned kHasContext = 2;
constexpr unsigned kQuotesTemplates = 4;

class Hinter {
 public:
  Hinter(OwnColumn& own_column, const StringRecipe& recipe)
      : own_column_(own_column), first_uses_(find_first_uses(own_column.column())) {
    if (recipe.context) context_.emplace(own_column, *recipe.context);
    if (!recipe.like) return;
    const Column* const column = like_.emplace(own_column, *recipe.like).column();
    require(column != nullptr && column->type == Type::bytes && recipe.like->view == View::exact,
            "strings are said to be like something that is not a string");
  }

  TextHint operator()(std::uint32_t number, const StringPool& earlier) {
    const std::uint32_t index = first_uses_[number];
    TextHint hint{{}, context_ ? context_->key(index) : 0};
    if (const std::uint32_t found = like_ ? like_->locate(index) : kNoValue; found != kNoValue) {
      const Column& column = *like_->column();
      hint.like =
          (&column == &own_column_.column() ? earlier : column.strings)[column.words[found]];
    }
    return hint;
  }

 private:
  const OwnColumn& own_column_;
  std::vector<std::uint32_t> first_uses_;
  std::optional<BoundOperand> like_;
  std::optional<BoundOperand> context_;
};

void write_string_recipe(StringCoding coding, const StringRecipe& recipe, const StringPool& strings,
                         std::string& out) {
  put_byte(out, coding);
  put_byte(out, (recipe.like ? kHasLike : 0) | (recipe.context ? kHasContext : 0) |
                    (recipe.quotes_templates ? kQuotesTemplates : 0));
  if (recipe.like) write_operand(*recipe.like, out);
  if (recipe.context) write_operand(*recipe.context, out);
  put_varint(out, strings.all_bytes().size());
}

StringRecipe read_string_recipe(ByteReader& in, unsigned coding) {
  const unsigned flags = in.byte();
  if (flags >= 2 * (coding == kTabled ? kHasLike : kQuotesTemplates))
    fail_unknown("string flag", flags);
  StringRecipe recipe;
  if ((flags & kHasLike) != 0) recipe.like = read_operand(in);
  if ((flags & kHasContext) != 0) recipe.context = read_operand(in);
  recipe.quotes_templates = (flags & kQuotesTemplates) != 0;
  return recipe;
}

StringPool read_modelled(ByteReader& in, OwnColumn& own_column, std::uint32_t count) {
  const StringRecipe recipe = read_string_recipe(in, kModelled);
  const std::uint64_t size = in.varint();
  BlockSoFar& so_far = own_column.so_far();
  return decode_text_model(in.take_rest(), count, size, Hinter(own_column, recipe),
                           {recipe.quotes_templates ? so_far.known_text() : ""}, so_far.budget());
}

StringPool read_tabled_strings(ByteReader& in, OwnColumn& own_column, std::uint32_t count) {
  Hinter hinter(own_column, read_string_recipe(in, kTabled));
  const std::uint64_t size = in.below(kLongestTabledText, "tabled text is too long");
  Budget& budget = own_column.so_far().budget();
  TabledTextReader text(in, size + count, budget);
  budget.take_memory(size);
  StringPool strings;
  strings.reserve(count, size);
  while (strings.size() < count) {
    const std::string_view string = text.next_string(hinter(strings.size(), strings).like);
    require(string.size() <= size - strings.all_bytes().size(),
            "tabled text is longer than its stated size");
    strings.add(string);
  }
  text.finish();
  return strings;
}

std::string with_zeros(const StringPool& strings) {
  std::string terminated;
  terminated.reserve(strings.all_bytes().size() + strings.size());
  for (std::uint32_t id = 0; id < strings.size(); ++id) (terminated += strings[id]) += '\0';
  return terminated;
}

}  // namespace

std::vector<std::uint32_t> find_first_uses(const Column& column) {
  std::vector<std::uint32_t> first_uses;
  for (std::uint32_t index = 0; index < column.size(); ++index) {
    if (column.words[index] == first_uses.size()) first_uses.push_back(index);
  }
  return first_uses;
}

void write_modelled_strings(OwnColumn& own_column, const StringRecipe& recipe, std::string& out) {
  const StringPool& strings = own_column.column().strings;
  write_string_recipe(kModelled, recipe, strings, out);
  out += encode_text_model(strings, Hinter(own_column, recipe),
                           {recipe.quotes_templates ? own_column.so_far().known_text() : ""});
}

std::optional<std::string> tabled_strings(OwnColumn& own_column, const std::optional<Operand>& like,
                                          TabledFacts& facts) {
  const StringPool& strings = own_column.column().strings;
  const std::string_view all = strings.all_bytes();
  if (all.size() + strings.size() >= kLongestTabledText ||
      all.find('\0') != std::string_view::npos) {
    return std::nullopt;
  }
  std::vector<std::string_view> likes;
  if (like) {
    Hinter hinter(own_column, {like});
    likes.reserve(strings.size());
    for (std::uint32_t id = 0; id < strings.size(); ++id) likes.push_back(hinter(id, strings).like);
  }
  std::string out;
  write_string_recipe(kTabled, {like}, strings, out);
  if (!write_tabled_text(with_zeros(strings), likes, out, facts)) return std::nullopt;
  return out;
}

void write_plain_strings(const StringPool& strings, BlobEffort effort, std::string& out) {
  const std::string_view all = strings.all_bytes();
  if (all.find('\0') != std::string_view::npos) {
    Words lengths;
    for (std::uint32_t id = 0; id < strings.size(); ++id) lengths.push_back(strings[id].size());
    put_byte(out, kLengths);
    write_integers(lengths, out);
    return write_blob(all, effort, out);
  }
  put_byte(out, kTerminated);
  write_blob(with_zeros(strings), effort, out);
}

void add_needs_of_strings(ByteReader in, std::vector<ColumnNeed>& needs) {
  const unsigned coding = in.byte();
  if (coding != kModelled && coding != kTabled) return;
  const StringRecipe recipe = read_string_recipe(in, coding);
  if (recipe.like) add_needs(*recipe.like, needs);
  if (recipe.context) add_needs(*recipe.context, needs);
}

StringPool read_strings(ByteReader& in, OwnColumn& own_column, std::uint32_t count) {
  Budget& budget = own_column.so_far().budget();
  budget.take_memory(count, 2 * sizeof(std::uint32_t));
  const unsigned coding = in.byte();
  if (coding == kLengths) return read_with_lengths(in, count, budget);
  if (coding == kTerminated) return read_terminated(in, count, budget);
  if (coding == kModelled) return read_modelled(in, own_column, count);
  if (coding == kTabled) return read_tabled_strings(in, own_column, count);
  fail_unknown("string coding", coding);
}

}  // namespace treepack
