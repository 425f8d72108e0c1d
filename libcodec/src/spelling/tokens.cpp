#include "spelling/tokens.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "base/tabulate.h"
#include "base/unicode.h"
#include "spelling/number_typing.h"
#include "spelling/spelling_collector.h"
#include "spelling/string_cache.h"
#include "spelling/string_text.h"
#include "spelling/token_order.h"

namespace treepack {
namespace {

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
      : field_(field), tokens_(std::move(tokens)), sources_{{text.source, text.stash}} {}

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
  std::string_view text_of(const Token& token) const { return sources_.text_of(token); }
  char point() const { return field_.decimal_comma ? ',' : '.'; }

  // Afterwards an integer token is a piece of `printed_`.
  void print_integers() {
    for (Token& token : tokens_) {
      if (token.origin != Token::Origin::integer) continue;
      const std::string digits = std::to_string(token.integer());
      token.begin = static_cast<std::uint32_t>(printed_.size());
      token.size = static_cast<std::uint32_t>(digits.size());
      printed_ += digits;
    }
    sources_.texts[static_cast<std::size_t>(Token::Origin::integer)] = printed_;
  }

  Column& add_column(Type type) {
    const bool is_label = field_.reading == Reading::label && type != Type::bytes && !field_.hidden;
    Column& column = columns_.emplace_back();
    static_cast<ColumnHeader&>(column) = {
        {field_.name, type, field_.scope, field_.path, field_.list}, field_.hidden, is_label};
    return column;
  }

  // Sorts the tokens, and sets the rows.
  Column& add_column(Type type, std::vector<Token>& tokens) {
    sort_by_row(tokens);
    Column& column = add_column(type);
    column.rows =
        tabulate<std::uint32_t>(tokens.size(), [&](std::size_t at) { return tokens[at].row; });
    return column;
  }

  void add_integers() {
    Column& column = add_column(Type::int64, tokens_);
    column.words = tabulate<std::uint64_t>(tokens_.size(),
                                           [&](std::size_t at) { return tokens_[at].integer(); });
  }

  // False if the tokens must stay together, and only bytes can hold them all.
  bool add_guessed() {
    const bool is_label = field_.reading == Reading::label;
    std::optional<ScannedNumbers> numbers = scan_numbers(tokens_, sources_, point());
    if (!numbers) return !is_label && add_mixed();
    if (is_label && !numbers->all_finite) return false;
    add_numbers(*std::move(numbers), tokens_);
    return !is_label || std::ranges::none_of(columns_[0].spellings, &Spelling::verbatim);
  }

  // The same, where some token is no number.
  bool add_mixed() {
    const auto is_boolean = [](std::string_view text) { return text == "true" || text == "false"; };
    // Among words and no numbers, "Nan" and "Inf" are words too.
    const auto is_typed = [&](const Token& token) {
      return is_boolean(text_of(token)) || scan_number(text_of(token), point());
    };
    if (std::ranges::none_of(tokens_, is_typed)) return false;

    sort_by_row(tokens_);
    std::vector<Token> numbers;
    std::vector<Token> booleans;
    std::vector<Token> strings;
    for (const Token& token : tokens_) {
      const std::string_view text = text_of(token);
      const bool is_number = scan_number(text, point()) || scan_non_finite(text);
      (is_number ? numbers : is_boolean(text) ? booleans : strings).push_back(token);
    }
    if (field_.list && booleans.size() != tokens_.size()) return false;
    if (!numbers.empty()) add_numbers(*scan_numbers(numbers, sources_, point()), numbers);
    if (!booleans.empty()) {
      Column& column = add_column(Type::boolean);
      for (const Token& token : booleans) column.append(token.row, text_of(token) == "true");
    }
    if (!strings.empty()) add_strings(strings);
    return true;
  }

  void add_numbers(ScannedNumbers numbers, const std::vector<Token>& tokens) {
    const NumberStyle style = choose_number_style(numbers, field_.reading == Reading::float32,
                                                  field_.list && !numbers.all_finite);
    const bool needs_note = style.type != Type::int64 && style.type != Type::uint64 &&
                            !field_.hidden && field_.reading != Reading::label &&
                            numbers.has_only_integers();
    if (numbers.all_finite || style.type == Type::float32 || style.type == Type::float64) {
      fill_numbers(std::move(numbers), style, add_column(style.type));
    } else {
      add_finite_apart(tokens, style);
    }
    if (!needs_note) return;
    static_cast<ColumnHeader&>(columns_.emplace_back()) = {
        {std::string(kWideIntegersNote) + field_.name, Type::boolean, field_.scope}, true};
  }

  // One NaN should not turn a column of short decimals into floats.
  void add_finite_apart(const std::vector<Token>& tokens, const NumberStyle& style) {
    std::vector<Token> finite;
    std::vector<Token> others;
    for (const Token& token : tokens) {
      (scan_number(text_of(token), point()) ? finite : others).push_back(token);
    }
    if (!finite.empty()) {
      fill_numbers(*scan_numbers(finite, sources_, point()), style, add_column(style.type));
    }
    fill_numbers(*scan_numbers(others, sources_, point()), {Type::float64},
                 add_column(Type::float64));
  }

  void add_strings(std::vector<Token>& tokens) {
    Column& column = add_column(Type::bytes, tokens);
    column.words = intern_tokens(tokens, sources_, column.strings);
    unsigned escapes = 0;
    for (const Token& token : tokens) escapes |= 1U << static_cast<unsigned>(token.escape);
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
  TokenSources sources_;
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
