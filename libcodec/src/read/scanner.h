// A position in a text that is read on demand into the draft of the current block.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>

#include "base/failure.h"
#include "layout/draft.h"
#include "read/characters.h"
#include "read/text_input.h"
#include "treepack/pack_text.h"

namespace treepack {

using DraftCallback = std::function<void(BlockDraft&&)>;

// Text that breaks its dialect's rules. Its line and column are only counted if it is reported.
struct SyntaxFault : std::exception {
  SyntaxFault(std::size_t offset, std::string message, Remedy advice = Remedy::be_lenient)
      : at(offset), cause(std::move(message)), remedy(advice) {}
  const char* what() const noexcept override { return cause.c_str(); }

  std::size_t at;
  std::string cause;
  Remedy remedy;
};

// Offsets count from the start of the block. Views of the text last until more of it is read.
class Scanner {
 public:
  Scanner(Source& source, const PackOptions& options, DraftCallback on_draft);

  const PackOptions& options() const { return options_; }
  BlockDraft& draft() { return draft_; }

  std::size_t position() const { return position_; }
  void seek(std::size_t at) { position_ = at; }
  void advance(std::size_t count = 1) { position_ += count; }
  // A byte, or kEndOfText.
  int byte_at(std::size_t at) {
    if (at >= draft_.text.size() && !load(at)) [[unlikely]] {
      return kEndOfText;
    }
    return static_cast<std::uint8_t>(draft_.text[at]);
  }
  int peek() { return byte_at(position_); }
  bool at_end() { return peek() == kEndOfText; }
  // Of text that has been passed or peeked at.
  std::string_view text(std::size_t begin, std::size_t end) const {
    return {draft_.text.data() + begin, end - begin};
  }
  std::string_view text(const Token& token) const {
    return {draft_.text.data() + token.begin, token.size};
  }
  std::string_view text_since(std::size_t begin) const { return text(begin, position_); }
  // The text between item `index` and the next.
  std::string_view gap_after(std::span<const Token> items, std::size_t index) const {
    return text(std::size_t{items[index].begin} + items[index].size, items[index + 1].begin);
  }
  bool is_evenly_spaced(std::span<const Token> items) const;
  // The next `count` bytes, or all that are left.
  std::string_view ahead(std::size_t count);
  // Text that has been read, without the bytes of `set` at either end.
  Token trimmed(const ByteSet& set, std::size_t begin, std::size_t end) const;

  bool take(int byte) {
    if (peek() != byte) return false;
    ++position_;
    return true;
  }
  // Passes bytes of `set`, and returns the next one.
  int skip(const ByteSet& set) {
    do {
      const char* const bytes = draft_.text.data();
      const std::size_t size = draft_.text.size();
      for (std::size_t at = position_; at < size; ++at) {
        if (set.has(bytes[at])) continue;
        position_ = at;
        return static_cast<std::uint8_t>(bytes[at]);
      }
      position_ = size;
    } while (load(position_));
    return kEndOfText;
  }
  // Passes bytes of `set`, and returns them.
  std::string_view take_all(const ByteSet& set) {
    const std::size_t begin = position_;
    skip(set);
    return text_since(begin);
  }
  // Passes words of `set` and the spaces between them, and returns all that.
  Token take_words(const ByteSet& set) {
    const std::size_t begin = position_;
    while (true) {
      const bool goes_on = kSpaces.has(skip(set));
      const std::size_t end = position_;
      if (goes_on && set.has(skip(kSpaces))) continue;
      position_ = end;
      return Token::in_source(begin, end);
    }
  }
  // Passes the lower-case `word`, in any letter case, if it comes next.
  bool take_word(std::string_view word);
  // Passes a decimal number, NaN or an infinity. Stays put if none comes next.
  bool take_number();
  // Passes a string in which the quote that opens it is doubled, and returns what is inside.
  Token take_quoted();
  bool take_line_end();
  void skip_line();
  // Passes blanks, up to the start of the next line that has anything else on it.
  void skip_to_next_text();
  void skip_byte_order_mark();

  // Runs `look` and returns to where it began. False if it met a fault, which is not reported.
  template <class Look>
  bool look_ahead(Look&& look) {
    const std::size_t begin = position_;
    bool is_sound = true;
    try {
      look();
    } catch (const SyntaxFault&) {
      is_sound = false;
    }
    position_ = begin;
    return is_sound;
  }

  // Fails at the current position, naming what stands there.
  [[noreturn]] void fail_expecting(std::string_view expected);
  [[noreturn]] void report(const SyntaxFault& fault);
  void warn(std::size_t at, std::string message, Remedy remedy = Remedy::none);
  // Rethrows `fault` unless the options are lenient; then warns that text is being passed over.
  void tolerate(const SyntaxFault& fault);
  // Marks the block, so that a conversion can say that trees or values are missing from it.
  void note_unread_text() { has_unread_text_ = true; }
  std::uint64_t line_of(std::size_t at) { return place_of(at).line; }
  // Counted from 0 through all blocks, as `unpack --trees` does.
  std::uint64_t tree_number() const { return earlier_trees_ + draft_.shapes.tree_count(); }
  std::uint64_t earlier_bytes() const { return earlier_bytes_; }

  // Hands over the draft with the text before `at`. The rest starts a new one, with the same
  // traits and arity.
  void end_block(std::size_t at);

 private:
  struct Place {
    std::size_t offset = 0;
    std::uint64_t line = 1;
    std::uint64_t column = 1;
    bool after_return = false;
  };

  bool load(std::size_t at);
  std::size_t skip_digits();
  const Place& place_of(std::size_t at);
  void check_encoding(std::size_t end);

  TextInput input_;
  const PackOptions& options_;
  DraftCallback on_draft_;
  BlockDraft draft_;
  std::size_t position_ = 0;
  std::uint64_t earlier_trees_ = 0;
  std::uint64_t earlier_bytes_ = 0;
  Place block_start_;
  Place last_place_;
  std::uint64_t warnings_ = 0;
  bool warned_of_encoding_ = false;
  bool has_unread_text_ = false;
};

}  // namespace treepack
