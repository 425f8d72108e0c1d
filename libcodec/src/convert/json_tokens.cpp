#include "convert/json_tokens.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "base/failure.h"
#include "convert/printer.h"
#include "spelling/tokens.h"
#include "spelling/value_text.h"

namespace treepack {
namespace {

void require_json(bool holds) {
  require(holds, "a column that is marked as JSON holds other text");
}

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

bool is_in_word(char letter) {
  return is_digit(letter) || ((letter | 0x20) >= 'a' && (letter | 0x20) <= 'z') || letter == '.' ||
         letter == '+' || letter == '-';
}

bool is_null(std::string_view word) {
  return std::ranges::equal(word, std::string_view("null"),
                            [](char a, char b) { return (a | 0x20) == b; });
}

// Digits with no needless zero, and perhaps a sign and a fraction.
bool is_simple_number(std::string_view word) {
  if (word.starts_with('-')) word.remove_prefix(1);
  const std::string_view whole = word.substr(0, word.find('.'));
  const std::string_view fraction = word.substr(std::min(whole.size() + 1, word.size()));
  return !whole.empty() && (whole[0] != '0' || whole.size() == 1) && !word.ends_with('.') &&
         std::ranges::all_of(whole, is_digit) && std::ranges::all_of(fraction, is_digit);
}

}  // namespace

bool JsonTokens::take(char letter) {
  while (!rest_.empty() && (rest_[0] == ' ' || (rest_[0] >= '\t' && rest_[0] <= '\r'))) {
    rest_.remove_prefix(1);
  }
  if (!rest_.starts_with(letter)) return false;
  rest_.remove_prefix(1);
  return true;
}

std::string_view JsonTokens::take_string() {
  std::size_t end = 0;
  while (end < rest_.size() && rest_[end] != '"') end += rest_[end] == '\\' ? 2 : 1;
  require_json(end < rest_.size());
  return std::exchange(rest_, rest_.substr(end + 1)).substr(0, end);
}

JsonToken JsonTokens::next() {
  using Kind = JsonToken::Kind;
  const bool is_first = std::exchange(is_first_, false);
  if (take(closers_.back())) {
    closers_.pop_back();
    return {Kind::close, {}, {rest_.data() - 1, 1}};
  }
  require_json(is_first || take(','));
  if (take(kNode)) return {Kind::nothing};
  std::string_view key;
  if (closers_.back() == '}') {
    require_json(take('"'));
    key = take_string();
    require_json(take(':'));
  }
  if (take('"')) return {Kind::string, key, take_string()};
  if (const bool is_object = take('{'); is_object || take('[')) {
    closers_ += is_object ? '}' : ']';
    is_first_ = true;
    return {is_object ? Kind::object : Kind::array, key, {rest_.data() - 1, 1}};
  }
  const std::string_view word(rest_.begin(), std::ranges::find_if_not(rest_, is_in_word));
  require_json(!word.empty());
  rest_.remove_prefix(word.size());
  return {is_null(word) ? Kind::nothing : Kind::word, key, word};
}

std::string_view JsonTokens::skip(const JsonToken& container) {
  for (const std::size_t inside = closers_.size(); closers_.size() >= inside;) next();
  return {container.text.data(), rest_.data()};
}

std::string JsonTokens::compact_object() {
  using Kind = JsonToken::Kind;
  std::string out = "{";
  while (!closers_.empty()) {
    const bool is_member = closers_.back() == '}';
    const JsonToken token = next();
    if (token.kind == Kind::nothing && is_member) continue;
    if (token.kind != Kind::close) {
      if (out.back() != '{' && out.back() != '[') out += ',';
      if (is_member) put_json_string(unescape(token.key, Escape::json), out);
      if (is_member) out += ':';
    }
    if (token.kind == Kind::string) {
      put_json_string(unescape(token.text, Escape::json), out);
    } else if (token.kind != Kind::word) {
      out += token.kind == Kind::nothing ? "null" : token.text;
    } else if (const PlainWord word = plain_word(token.text); word.type == Type::bytes) {
      put_json_string(word.text, out);
    } else {
      out += word.text;
    }
  }
  return out;
}

void JsonTokens::finish() const { require_json(rest_.empty()); }

PlainWord plain_word(std::string_view word) {
  if (is_simple_number(word)) return {Type::float64, std::string(word)};
  if (word == "true" || word == "false") return {Type::boolean, std::string(word)};
  const std::vector<Column> typed =
      columns_from_tokens({}, {Token::in_source(0, word.size())}, {word, {}});
  if (typed[0].type == Type::bytes) return {Type::bytes, std::string(word)};
  PlainWord number{Type::float64};
  put_plain_number(typed[0], 0, number.text);
  return number;
}

}  // namespace treepack
