#include "read/scanner.h"

#include <algorithm>
#include <utility>

#include "base/short_text.h"
#include "base/unicode.h"
#include "read/unread_text.h"

namespace treepack {
namespace {

constexpr std::uint64_t kMostWarnings = 20;
constexpr std::size_t kSmallText = std::size_t{128} << 10;
constexpr std::size_t kLargeText = std::size_t{5} << 20;

// Counts in batches whose totals fit a byte, which compilers turn into vector code.
template <class Test>
std::uint64_t count_where(std::size_t size, Test test) {
  constexpr std::size_t kBatch = 224;
  std::uint64_t total = 0;
  for (std::size_t begin = 0; begin < size; begin += kBatch) {
    const std::size_t end = std::min(size, begin + kBatch);
    std::uint8_t count = 0;
    for (std::size_t at = begin; at < end; ++at) count += test(at);
    total += count;
  }
  return total;
}

// CR, LF and CRLF each end a line.
std::uint64_t count_line_ends(std::string_view text, bool after_return) {
  const auto ends_line = [](char byte, bool follows_return) {
    return static_cast<std::uint8_t>((byte == '\r') | ((byte == '\n') & !follows_return));
  };
  const char* const bytes = text.data();
  return ends_line(text[0], after_return) + count_where(text.size() - 1, [&](std::size_t at) {
           return ends_line(bytes[at + 1], bytes[at] == '\r');
         });
}

std::uint64_t count_characters(std::string_view text) {
  const std::string_view utf8 = text.substr(0, end_of_utf8(text));
  return text.size() - count_where(utf8.size(), [bytes = utf8.data()](std::size_t at) {
           return (bytes[at] & 0xC0) == 0x80;
         });
}

}  // namespace

Scanner::Scanner(Source& source, const PackOptions& options, DraftCallback on_draft)
    : input_(source), options_(options), on_draft_(std::move(on_draft)) {
  draft_.encoding = input_.encoding();
}

// Reads in steps that grow with the block, so that little is given back when it ends.
bool Scanner::load(std::size_t at) {
  std::string& text = draft_.text;
  while (text.size() <= at) {
    const std::string_view bytes = input_.take(std::max<std::size_t>(256, text.size() / 8));
    if (bytes.empty()) {
      if (!input_.ends_in_half_a_unit()) return false;
      report({text.size(), "the text ends in the middle of a UTF-16 character"});
    }
    if (bytes.size() > kMaxBlockText - text.size()) {
      fail(ErrorKind::over_limit, "a tree or a table has more than 4 GiB of text");
    }
    // Text that is not small is likely to fill the block, and is then not moved as it grows.
    if (text.size() >= kSmallText && text.capacity() < kLargeText) text.reserve(kLargeText);
    text += bytes;
  }
  return true;
}

bool Scanner::is_evenly_spaced(std::span<const Token> items) const {
  if (items.size() < 3) return true;
  const std::string_view first = gap_after(items, 0);
  for (std::size_t index = 1; index + 1 < items.size(); ++index) {
    const std::string_view gap = gap_after(items, index);
    if (gap.size() == 1 && first.size() == 1 ? gap[0] != first[0] : !same_text(gap, first))
      return false;
  }
  return true;
}

std::string_view Scanner::ahead(std::size_t count) {
  byte_at(position_ + count);
  return std::string_view(draft_.text).substr(position_, count);
}

Token Scanner::trimmed(const ByteSet& set, std::size_t begin, std::size_t end) const {
  while (begin < end && set.has(draft_.text[end - 1])) --end;
  while (begin < end && set.has(draft_.text[begin])) ++begin;
  return Token::in_source(begin, end);
}

bool Scanner::take_word(std::string_view word) {
  for (std::size_t i = 0; i < word.size(); ++i) {
    if (to_lower(byte_at(position_ + i)) != static_cast<std::uint8_t>(word[i])) return false;
  }
  position_ += word.size();
  return true;
}

inline std::size_t Scanner::skip_digits() {
  const std::size_t begin = position_;
  // One digit is the commonest run, and a branch gets past it sooner than arithmetic does.
  const std::string_view text = draft_.text;
  if (begin + 2 <= text.size() && kDigits.has(text[begin]) && !kDigits.has(text[begin + 1])) {
    ++position_;
    return 1;
  }
  for (; position_ + 8 <= text.size(); position_ += 8) {
    if (const std::uint64_t others = non_digits(treepack::load<std::uint64_t>(&text[position_]))) {
      position_ += first_marked(others);
      return position_ - begin;
    }
  }
  skip(kDigits);
  return position_ - begin;
}

bool Scanner::take_number() {
  const std::size_t begin = position_;
  const int first = peek();
  position_ += first == '-' || first == '+' ? 1 : 0;
  std::size_t digits = skip_digits();
  if (take('.')) {
    digits += skip_digits();
  } else if (digits == 0 && (take_word("nan") || take_word("infinity") || take_word("inf"))) {
    return true;
  }
  const std::size_t end = digits == 0 ? begin : position_;
  if (digits > 0 && to_lower(peek()) == 'e') {
    advance();
    if (!take('-')) take('+');
    if (skip_digits() > 0) return true;
  }
  position_ = end;
  return digits > 0;
}

Token Scanner::take_quoted() {
  static constexpr ByteSet kNotApostrophe = ~ByteSet("'");
  static constexpr ByteSet kNotQuote = ~ByteSet("\"");
  const std::size_t begin = position_;
  const int quote = peek();
  do {
    advance();
    if (skip(quote == '"' ? kNotQuote : kNotApostrophe) == kEndOfText) {
      throw SyntaxFault(begin, "this quote is never closed");
    }
    advance();
  } while (peek() == quote);
  return Token::in_source(begin + 1, position_ - 1,
                          quote == '"' ? Escape::doubled_quote : Escape::doubled_apostrophe);
}

bool Scanner::take_line_end() {
  const bool had_return = take('\r');
  return take('\n') || had_return;
}

void Scanner::skip_line() {
  skip(kInLine);
  take_line_end();
}

void Scanner::skip_to_next_text() {
  const std::size_t begin = position_;
  if (skip(kBlanks) == kEndOfText) return;
  const std::size_t line_end = text_since(begin).find_last_of("\r\n");
  if (line_end != std::string_view::npos) position_ = begin + line_end + 1;
}

void Scanner::skip_byte_order_mark() {
  while (take_word(kByteOrderMark)) {
  }
}

void Scanner::fail_expecting(std::string_view expected) {
  static constexpr ByteSet kInWord = ~(kBlanks | ByteSet("()[]{},:;\"'"));
  const std::size_t at = position_;
  std::string found = at_end() ? "the end of the text" : "the end of the line";
  if (kInLine.has(peek())) {
    const std::string_view next = ahead(64);
    std::size_t size = 1;
    while (size < next.size() && kInWord.has(next[0]) && kInWord.has(next[size])) ++size;
    found = quoted_excerpt(next.substr(0, size));
  }
  throw SyntaxFault(at, "expected " + std::string(expected) + ", found " + found);
}

const Scanner::Place& Scanner::place_of(std::size_t at) {
  Place& place = last_place_;
  if (at < place.offset) place = block_start_;
  std::string_view passed = text(place.offset, at);
  if (earlier_bytes_ + place.offset == 0 && passed.starts_with(kByteOrderMark)) {
    passed.remove_prefix(kByteOrderMark.size());
  }
  place.offset = at;
  if (passed.empty()) return place;
  const std::uint64_t lines = count_line_ends(passed, place.after_return);
  place.line += lines;
  place.after_return = passed.back() == '\r';
  if (lines > 0 || passed[0] == '\n') {
    place.column = 1;
    passed = {
        std::find_if(passed.rbegin(), passed.rend(), [](char byte) { return kLineEnds.has(byte); })
            .base(),
        passed.end()};
  }
  place.column += count_characters(passed);
  return place;
}

void Scanner::report(const SyntaxFault& fault) {
  const Place& place = place_of(fault.at);
  Error error{ErrorKind::syntax, fault.cause, std::nullopt, place.line, place.column, fault.remedy};
  if (draft_.encoding == TextEncoding::bytes) error.offset = earlier_bytes_ + fault.at;
  throw Failure(std::move(error));
}

void Scanner::warn(std::size_t at, std::string message, Remedy remedy) {
  if (!options_.on_warning || warnings_ > kMostWarnings) return;
  if (warnings_++ == kMostWarnings) message = "further warnings, from here on, are left out";
  const Place& place = place_of(at);
  const Warning warning{std::move(message), place.line, place.column, remedy};
  call_host([&] { options_.on_warning(warning); });
}

void Scanner::tolerate(const SyntaxFault& fault) {
  if (!options_.lenient) throw fault;
  note_unread_text();
  warn(fault.at, fault.cause + "; kept as plain text",
       fault.remedy == Remedy::be_lenient ? Remedy::none : fault.remedy);
}

void Scanner::check_encoding(std::size_t end) {
  if (warned_of_encoding_ || !options_.on_warning) return;
  const std::size_t stray = end_of_utf8(text(0, end));
  if (stray == end) return;
  warned_of_encoding_ = true;
  warn(stray, "the text is not UTF-8: values are read as Windows-1252, and every byte is kept");
}

void Scanner::end_block(std::size_t at) {
  check_encoding(at);
  if (std::exchange(has_unread_text_, false)) draft_.block_template.insert(0, 1, kUnreadTextMark);
  block_start_ = place_of(at);
  block_start_.offset = 0;
  last_place_ = block_start_;
  earlier_bytes_ += at;
  earlier_trees_ = tree_number();
  input_.give_back(std::string_view(draft_.text).substr(at));
  draft_.text.resize(at);
  BlockDraft next;
  static_cast<TextTraits&>(next) = draft_;
  next.shapes.arity = draft_.shapes.arity;
  on_draft_(std::exchange(draft_, std::move(next)));
  position_ -= at;
  load(position_);
}

}  // namespace treepack
