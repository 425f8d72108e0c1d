#include "column/tokens.h"

#include <algorithm>
#include <optional>

#include "base/unicode.h"
#include "column/number_typing.h"
#include "column/palette.h"
#include "column/string_text.h"

namespace treepack {
namespace {

void sort_by_row(std::vector<Token>& tokens) {
  const auto by_row = [](const Token& a, const Token& b) { return a.row < b.row; };
  if (std::is_sorted(tokens.begin(), tokens.end(), by_row)) return;
  const std::size_t rows = std::max_element(tokens.begin(), tokens.end(), by_row)->row + 1ULL;
  if (tokens.size() < rows / 32) return std::stable_sort(tokens.begin(), tokens.end(), by_row);
  std::vector<std::uint32_t> starts(rows + 1);
  for (const Token& token : tokens) ++starts[token.row + 1];
  for (std::size_t row = 0; row < rows; ++row) starts[row + 1] += starts[row];
  std::vector<Token> sorted(tokens.size());
  for (const Token& token : tokens) sorted[starts[token.row]++] = token;
  tokens = std::move(sorted);
}

std::optional<Spelling> find_string_spelling(std::string_view raw, std::string_view value,
                                             Escape escape, std::string& scratch) {
  const std::uint32_t encoding = is_utf8(raw) ? 0 : Spelling::kWindows1252;
  const std::uint32_t variants = escape == Escape::json ? Spelling::kWindows1252 : 1;
  for (std::uint32_t flags = 0; flags < variants; ++flags) {
    const Spelling spelling{.flags = flags | encoding, .escape = escape};
    scratch.clear();
    if (put_escaped(value, spelling, scratch) && scratch == raw) return spelling;
  }
  return std::nullopt;
}

class FieldTyper {
 public:
  FieldTyper(const FieldSpec& field, std::vector<Token> tokens, const TokenText& text)
      : field_(field), tokens_(std::move(tokens)), text_(text) {
    sort_by_row(tokens_);
  }

  std::vector<Column> run() && {
    const auto is_integer = [](const Token& token) {
      return token.origin == Token::Origin::integer;
    };
    if (field_.reading != Reading::text &&
        std::all_of(tokens_.begin(), tokens_.end(), is_integer)) {
      add_integers();
      return std::move(columns_);
    }
    print_integers();
    if (field_.reading == Reading::text || !add_guessed()) {
      columns_.clear();
      add_strings(tokens_);
    }
    return std::move(columns_);
  }

 private:
  std::string_view text_of(const Token& token) const {
    const char* const base = token.origin == Token::Origin::source  ? text_.source.data()
                             : token.origin == Token::Origin::stash ? text_.stash.data()
                                                                    : printed_.data();
    return {base + token.begin, token.size};
  }

  // The rows of a table may lie anywhere in its text.
  [[gnu::always_inline]] void prefetch_after(const Token& token,
                                             const std::vector<Token>& tokens) const {
    constexpr std::ptrdiff_t kAhead = 16;
    if (&tokens.back() - &token >= kAhead) __builtin_prefetch(text_of((&token)[kAhead]).data());
  }

  // Afterwards an integer token is a piece of `printed_`.
  void print_integers() {
    for (Token& token : tokens_) {
      if (token.origin != Token::Origin::integer) continue;
      const std::string digits = std::to_string(token.integer());
      token.begin = static_cast<std::uint32_t>(printed_.size());
      token.size = static_cast<std::uint32_t>(digits.size());
      printed_ += digits;
    }
  }

  Column& add_column(Type type) {
    const bool is_label = field_.reading == Reading::label && type != Type::bytes && !field_.hidden;
    Column& column = columns_.emplace_back();
    static_cast<ColumnHeader&>(column) = {
        {field_.name, type, field_.scope}, field_.path, field_.list, field_.hidden, is_label};
    return column;
  }

  void add_integers() {
    Column& column = add_column(Type::int64);
    for (const Token& token : tokens_) {
      column.rows.push_back(token.row);
      column.words.push_back(static_cast<std::uint64_t>(token.integer()));
    }
  }

  // False if the tokens must stay together, and only bytes can hold them all.
  bool add_guessed() {
    const bool is_label = field_.reading == Reading::label;
    std::vector<NumberToken> numbers;
    std::vector<Token> booleans;
    std::vector<Token> strings;
    bool any_finite = false;
    numbers.reserve(tokens_.size());
    for (const Token& token : tokens_) {
      prefetch_after(token, tokens_);
      const std::string_view text = text_of(token);
      const auto size = static_cast<std::uint16_t>(text.size());
      if (const auto number = scan_number(text, field_.decimal_comma ? ',' : '.')) {
        numbers.push_back({text.data(), token.row, size, true, *number});
        any_finite = true;
      } else if (is_label) {
        return false;
      } else if (scan_non_finite(text)) {
        numbers.push_back({text.data(), token.row, size, false});
      } else {
        (text == "true" || text == "false" ? booleans : strings).push_back(token);
      }
    }
    // Among words and no numbers, "Nan" and "Inf" are words too.
    if (!any_finite && booleans.empty() && !strings.empty()) return false;
    if (field_.list && numbers.size() != tokens_.size() && booleans.size() != tokens_.size()) {
      return false;
    }
    if (!numbers.empty()) add_numbers(numbers);
    if (is_label) {
      const auto& spellings = columns_[0].spellings;
      return std::none_of(spellings.begin(), spellings.end(),
                          [](const Spelling& spelling) { return spelling.verbatim; });
    }
    if (!booleans.empty()) {
      Column& column = add_column(Type::boolean);
      for (const Token& token : booleans) column.append(token.row, text_of(token) == "true");
    }
    if (!strings.empty()) add_strings(strings);
    return true;
  }

  void add_numbers(std::vector<NumberToken>& numbers) {
    const auto is_finite = [](const NumberToken& token) { return token.finite; };
    const bool all_finite = std::all_of(numbers.begin(), numbers.end(), is_finite);
    const NumberStyle style = choose_number_style(numbers, field_.reading == Reading::float32,
                                                  field_.list && !all_finite);
    if (all_finite || style.type == Type::float32 || style.type == Type::float64) {
      return fill_numbers(numbers, style, add_column(style.type));
    }
    // One NaN should not turn a column of short decimals into floats.
    const auto rest = std::stable_partition(numbers.begin(), numbers.end(), is_finite);
    if (rest != numbers.begin()) {
      fill_numbers({numbers.begin(), rest}, style, add_column(style.type));
    }
    fill_numbers({rest, numbers.end()}, {Type::float64}, add_column(Type::float64));
  }

  void add_strings(const std::vector<Token>& tokens) {
    Column& column = add_column(Type::bytes);
    column.rows.reserve(tokens.size());
    column.words.reserve(tokens.size());
    Palette palette(column, {});
    bool usual_is_open = true;
    std::string scratch;
    for (const Token& token : tokens) {
      prefetch_after(token, tokens);
      const std::string_view raw = text_of(token);
      column.rows.push_back(token.row);
      if (needs_no_escape(raw)) {
        column.words.push_back(column.strings.intern(raw));
        palette.keep();
        continue;
      }
      const std::string value = unescape(raw, token.escape);
      column.words.push_back(column.strings.intern(value));
      scratch.clear();
      if (put_escaped(value, palette.current(), scratch) && scratch == raw) {
        palette.keep();
      } else if (auto spelling = find_string_spelling(raw, value, token.escape, scratch)) {
        if (usual_is_open) palette.replace_usual(*spelling);
        palette.use(*std::move(spelling));
      } else {
        palette.use_verbatim(raw);
      }
      usual_is_open = false;
    }
    palette.finish();
    column.strings.drop_index();
  }

  const FieldSpec& field_;
  std::vector<Token> tokens_;
  TokenText text_;
  std::string printed_;
  std::vector<Column> columns_;
};

}  // namespace

std::vector<Column> columns_from_tokens(const FieldSpec& field, std::vector<Token> tokens,
                                        const TokenText& text) {
  if (tokens.empty()) return {};
  return FieldTyper(field, std::move(tokens), text).run();
}

}  // namespace treepack
