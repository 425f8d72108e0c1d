// Format: tabled.md, "Tabled text".

#include "tabled/tabled_text.h"

namespace treepack {
namespace {

constexpr const char* kTextTooLong = "tabled text is longer than its stated size";

std::uint32_t checked_text_size(std::uint64_t size) {
  require(size <= kLongestTabledText, "tabled text is too long");
  return static_cast<std::uint32_t>(size);
}

}  // namespace

TabledTextReader::TabledTextReader(ByteReader& in, std::uint64_t size, Budget& budget)
    : size_(checked_text_size(size)),
      keys_(in.byte()),
      tokens_(in, size_, budget),
      distances_(in, tokens_.left(), budget),
      memory_(budget, size + TokenKeys::kMemory + 3 * sizeof(std::uint32_t) * tokens_.left()),
      held_(std::make_unique_for_overwrite<std::uint8_t[]>(size + 1)) {
  budget.take_work(size + TokenKeys::kMemory / 16);
  held_[0] = 0;
}

std::uint8_t* TabledTextReader::copy(TaggedWord token, const std::uint8_t* source,
                                     const std::uint8_t* source_end, std::uint8_t* at) const {
  const std::uint8_t* const end = text() + size_;
  const bool by_words = counts_words(token.tag);
  const unsigned each_byte = by_words ? 0 : 1;
  // A length of 0 wraps round, and so is never reached.
  for (std::uint64_t left = token.word;;) {
    const std::uint8_t byte = source == source_end ? 0 : *source++;
    if (byte == 0 && !by_words && token.word == 0) return at;
    require(at != end, kTextTooLong);
    *at++ = byte;
    const unsigned counted = kEndsWord[byte] | each_byte;
    left -= counted;
    if (byte == 0 || (counted & unsigned{left == 0}) != 0) return at;
  }
}

std::string_view TabledTextReader::next_string(std::string_view like) {
  std::uint8_t* const begin = text() + at_;
  const std::uint8_t* const end = text() + size_;
  std::uint8_t* at = begin;
  bool follows_copy = false;
  do {
    require(at != end, kTextTooLong);
    const TaggedWord token =
        tokens_.next(tokens_.has_keys() ? keys_.of_token(at, follows_copy) : 0);
    std::vector<std::uint32_t>& starts = starts_[at[-1]];
    std::uint8_t* const start = at;
    follows_copy = token.tag != kByte;
    if (token.tag == kByte) {
      require(token.word < 256, "a token is out of range");
      *at++ = static_cast<std::uint8_t>(token.word);
    } else if (token.tag == kBytesOfText || token.tag == kWordsOfText) {
      const TaggedWord back =
          distances_.next(distances_.has_keys() ? keys_.of_distance(at[-1]) : 0);
      require(back.word < starts.size(), "a copy starts before the text");
      at = copy(token, text() + starts[starts.size() - 1 - back.word], nullptr, at);
    } else {
      require(token.tag == kBytesOfLike || token.tag == kWordsOfLike, "a token is out of range");
      const auto* const source = reinterpret_cast<const std::uint8_t*>(like.data());
      at = copy(token, source + std::min<std::size_t>(at - begin, like.size()),
                source + like.size(), at);
    }
    require(at != start, "a copy is empty");
    starts.push_back(static_cast<std::uint32_t>(start - text()));
  } while (at[-1] != 0);
  at_ = static_cast<std::uint32_t>(at - text());
  return {reinterpret_cast<const char*>(begin), static_cast<std::size_t>(at - begin - 1)};
}

std::string_view TabledTextReader::finish() {
  require(is_done(), "tabled text is shorter than its stated size");
  tokens_.finish();
  distances_.finish();
  return {reinterpret_cast<const char*>(text()), size_};
}

}  // namespace treepack
