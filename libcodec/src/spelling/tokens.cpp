#include "spelling/tokens.h"

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "base/unicode.h"
#include "spelling/number_typing.h"
#include "spelling/spelling_collector.h"
#include "spelling/string_text.h"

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
    Spelling spelling{.flags = flags | encoding, .escape = escape};
    scratch.clear();
    if (put_escaped(value, spelling, scratch) && scratch == raw) return spelling;
  }
  return std::nullopt;
}

// The word of an integer that has no other spelling than the default.
inline std::optional<std::uint64_t> plain_integer(std::string_view text) {
  constexpr std::size_t kMostDigits = 18;
  const bool negative = text.starts_with('-');
  text.remove_prefix(negative ? 1 : 0);
  if (text.empty() || text.size() > kMostDigits) return std::nullopt;
  if (text[0] == '0' && (negative || text.size() > 1)) return std::nullopt;
  std::uint64_t magnitude = 0;
  for (const char letter : text) {
    const auto digit = static_cast<unsigned>(letter - '0');
    if (digit > 9) return std::nullopt;
    magnitude = magnitude * 10 + digit;
  }
  return negative ? 0 - magnitude : magnitude;
}

// Whether unescaping changes none of the strings. `escapes` has a bit for each Escape in use.
bool stand_for_themselves(const StringPool& strings, unsigned escapes) {
  const std::string_view all = strings.all_bytes();
  for (unsigned escape = 1; escapes >> escape != 0; ++escape) {
    const char first = first_of_escapes(static_cast<Escape>(escape));
    if ((escapes >> escape & 1) != 0 && all.find(first) != std::string_view::npos) return false;
  }
  // No character may reach from one string into the next.
  for (std::uint32_t id = 0; id < strings.size(); ++id) {
    if (!strings[id].empty() && (strings[id][0] & 0xC0) == 0x80) return false;
  }
  return is_utf8(all);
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
    if (field_.reading == Reading::text || !(add_plain_integers() || add_guessed())) {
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

  // A field's tokens lie far apart in the text, and in a table in any order.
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
        {field_.name, type, field_.scope, field_.path, field_.list}, field_.hidden, is_label};
    return column;
  }

  // Sets the rows, and gives each a word of 0.
  Column& add_column(Type type, const std::vector<Token>& tokens) {
    Column& column = add_column(type);
    column.rows.resize(tokens.size());
    std::ranges::transform(tokens, column.rows.begin(), &Token::row);
    column.words.resize(tokens.size());
    return column;
  }

  void add_integers() {
    std::ranges::transform(tokens_, add_column(Type::int64, tokens_).words.begin(),
                           &Token::integer);
  }

  // A short cut for the commonest kind of field. False if it is of another.
  bool add_plain_integers() {
    const auto is_plain = [&](const Token& token) { return plain_integer(text_of(token)); };
    if (!is_plain(tokens_.front()) || !is_plain(tokens_.back())) return false;
    std::uint64_t* word = add_column(Type::int64, tokens_).words.data();
    for (const Token& token : tokens_) {
      prefetch_after(token, tokens_);
      const std::optional<std::uint64_t> value = plain_integer(text_of(token));
      if (!value) {
        columns_.pop_back();
        return false;
      }
      *word++ = *value;
    }
    return true;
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
      NumberToken& number = numbers.emplace_back();
      number.text = text.data();
      number.row = token.row;
      number.size = size;
      if (scan_number(text, field_.decimal_comma ? ',' : '.', number.number)) {
        any_finite = true;
      } else if (is_label) {
        return false;
      } else if (scan_non_finite(text)) {
        number = {text.data(), token.row, size, false};
      } else {
        numbers.pop_back();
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
    if (!numbers.empty()) note_wide_integers(numbers);
    if (!booleans.empty()) {
      Column& column = add_column(Type::boolean);
      for (const Token& token : booleans) column.append(token.row, text_of(token) == "true");
    }
    if (!strings.empty()) add_strings(strings);
    return true;
  }

  void note_wide_integers(const std::vector<NumberToken>& numbers) {
    const auto is_integer = [](const NumberToken& token) {
      return token.finite && token.number.is_integer();
    };
    const Type type = columns_[0].type;
    if (field_.hidden || type == Type::int64 || type == Type::uint64 ||
        !std::ranges::all_of(numbers, is_integer)) {
      return;
    }
    static_cast<ColumnHeader&>(columns_.emplace_back()) = {
        {std::string(kWideIntegersNote) + field_.name, Type::boolean, field_.scope}, true};
  }

  void add_numbers(std::vector<NumberToken>& numbers) {
    const auto has_digits = [](const NumberToken& token) { return token.finite; };
    const bool all_finite = std::all_of(numbers.begin(), numbers.end(), has_digits);
    const NumberStyle style = choose_number_style(numbers, field_.reading == Reading::float32,
                                                  field_.list && !all_finite);
    if (all_finite || style.type == Type::float32 || style.type == Type::float64) {
      return fill_numbers(numbers, style, add_column(style.type));
    }
    // One NaN should not turn a column of short decimals into floats.
    const auto rest = std::stable_partition(numbers.begin(), numbers.end(), has_digits);
    if (rest != numbers.begin()) {
      fill_numbers({numbers.begin(), rest}, style, add_column(style.type));
    }
    fill_numbers({rest, numbers.end()}, {Type::float64}, add_column(Type::float64));
  }

  void add_strings(const std::vector<Token>& tokens) {
    Column& column = add_column(Type::bytes, tokens);
    std::array<std::string_view, 32> batch;
    unsigned escapes = 0;
    for (std::size_t first = 0; first < tokens.size(); first += batch.size()) {
      const std::size_t count = std::min(batch.size(), tokens.size() - first);
      for (std::size_t at = 0; at < count; ++at) {
        const Token& token = tokens[first + at];
        batch[at] = text_of(token);
        __builtin_prefetch(batch[at].data());
        escapes |= 1U << static_cast<unsigned>(token.escape);
      }
      column.strings.intern_each({batch.data(), count}, &column.words[first]);
    }
    column.strings.drop_index();
    if (!stand_for_themselves(column.strings, escapes)) unescape_strings(tokens, column);
  }

  // For a column whose strings are still as they were written.
  static void unescape_strings(const std::vector<Token>& tokens, Column& column) {
    const StringPool written = std::exchange(column.strings, {});
    const std::vector<std::uint64_t> written_ids = std::exchange(column.words, {});
    column.words.reserve(tokens.size());
    std::vector<std::uint32_t> plain_words(written.size(), kNoValue);
    SpellingCollector collector(column, {});
    bool usual_is_open = true;
    std::string scratch;
    for (const Token& token : tokens) {
      const std::uint64_t id = written_ids[column.words.size()];
      const std::string_view raw = written[id];
      if (plain_words[id] == kNoValue && needs_no_escape(raw)) {
        plain_words[id] = column.strings.intern(raw);
      }
      if (plain_words[id] != kNoValue) {
        column.words.push_back(plain_words[id]);
        collector.keep();
        continue;
      }
      const std::string value = unescape(raw, token.escape);
      column.words.push_back(column.strings.intern(value));
      scratch.clear();
      if (put_escaped(value, collector.current(), scratch) && scratch == raw) {
        collector.keep();
      } else if (auto spelling = find_string_spelling(raw, value, token.escape, scratch)) {
        if (usual_is_open) collector.replace_usual(*spelling);
        collector.use(*std::move(spelling));
      } else {
        collector.use_verbatim(raw);
      }
      usual_is_open = false;
    }
    collector.finish();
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
