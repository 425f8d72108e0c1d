#include "read/json/json_cursor.h"

namespace treepack {
namespace {

// The quick way through a long array: passes each number that stands between two commas.
void take_more_numbers(Scanner& in, std::vector<Token>& items) {
  for (std::size_t end = in.position(); in.take(','); end = in.position()) {
    in.skip(kBlanks);
    const std::size_t begin = in.position();
    if (!in.take_number() || in.peek() != ',') return in.seek(end);
    Token& item = items.emplace_back();
    item.begin = static_cast<std::uint32_t>(begin);
    item.size = static_cast<std::uint32_t>(in.position() - begin);
  }
}

}  // namespace

JsonItem JsonCursor::next() {
  JsonItem item;
  const int byte = in_.skip(kBlanks);
  if (!closers_.empty()) {
    const char closer = closers_.back();
    if (byte == closer) {
      in_.advance();
      closers_.pop_back();
      is_first_ = false;
      return item;
    }
    if (!is_first_) {
      if (byte != ',') in_.fail_expecting(closer == '}' ? "',' or '}'" : "',' or ']'");
      in_.advance();
    }
    if (closer == '}') {
      if (in_.skip(kBlanks) != '"') in_.fail_expecting("a key in double quotes");
      item.key = read_string();
      if (in_.skip(kBlanks) != ':') in_.fail_expecting("':' after the key");
      in_.advance();
    }
  }
  read_value(item);
  return item;
}

void JsonCursor::read_value(JsonItem& item) {
  static constexpr ByteSet kInWord = kLetters | kDigits | ByteSet(".+-_");
  const int first = in_.skip(kBlanks);
  const std::size_t begin = in_.position();
  is_first_ = first == '{' || first == '[';
  if (first == '"') {
    item.kind = JsonItem::Kind::string;
    item.token = read_string();
    return;
  }
  if (is_first_) {
    item.kind = first == '{' ? JsonItem::Kind::object : JsonItem::Kind::array;
    closers_.push_back(first == '{' ? '}' : ']');
    in_.advance();
  } else {
    const bool is_word = in_.take_number() || in_.take_word("true") || in_.take_word("false");
    item.kind = is_word ? JsonItem::Kind::word : JsonItem::Kind::null;
    if ((!is_word && !in_.take_word("null")) || kInWord.has(in_.peek())) {
      in_.seek(begin);
      in_.fail_expecting("a value");
    }
  }
  item.token = Token::in_source(begin, in_.position());
}

Token JsonCursor::read_string() {
  static constexpr ByteSet kPlain = ~ByteSet("\"\\\r\n");
  const std::size_t quote = in_.position();
  in_.advance();
  for (int byte = in_.skip(kPlain); byte != '"'; byte = in_.skip(kPlain)) {
    if (byte != '\\' || !kInLine.has(in_.byte_at(in_.position() + 1))) {
      throw SyntaxFault(quote, "this string is not closed on its line");
    }
    in_.advance(2);
  }
  in_.advance();
  return Token::in_source(quote + 1, in_.position() - 1, Escape::json);
}

void JsonCursor::skip(const JsonItem& item) {
  if (!item.is_container()) return;
  for (const std::size_t inside = depth(); depth() >= inside;) next();
}

void JsonCursor::hand_over(const JsonItem& container) {
  in_.seek(container.token.begin);
  closers_.pop_back();
  is_first_ = false;
}

void JsonCursor::reopen_array(std::size_t at) {
  in_.seek(at);
  closers_.push_back(']');
  is_first_ = true;
}

bool JsonCursor::take_flat_array(std::vector<Token>& items) {
  const std::size_t begin = in_.position();
  const std::size_t inside = depth();
  items.clear();
  for (JsonItem item = next(); item.kind != JsonItem::Kind::close; item = next()) {
    if (!item.is_value() || (!items.empty() && item.token.escape != items[0].escape)) {
      in_.seek(begin);
      closers_.resize(inside);
      is_first_ = true;
      return false;
    }
    items.push_back(item.token);
    if (item.kind == JsonItem::Kind::word) take_more_numbers(in_, items);
  }
  return true;
}

}  // namespace treepack
