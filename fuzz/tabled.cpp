// Any numbers and any strings come back from the tabled coding as they went in. And what was
// written, once changed, is read or refused within the limits.
//
// The block harness reaches the same decoders, but seldom past a code book that it has garbled.
#include "harness.h"
#include "tabled/tabled_text.h"
#include "tabled/text_parser.h"

namespace treepack::fuzz {
namespace {

constexpr std::uint32_t kMostNumbers = 1 << 14;

TabledNumbers choose_numbers(Choices& choices) {
  TabledNumbers numbers{static_cast<WordKind>(choices.below(4))};
  const std::size_t bytes = 1 + choices.below(8);
  const unsigned shift = choices.below(64);
  const bool has_tags = choices.flag();
  const bool has_keys = choices.flag();
  std::uint32_t keys = 0;
  while (!choices.done()) {
    numbers.words.push_back(choices.number(bytes) << shift);
    if (has_tags) numbers.tags.push_back(static_cast<std::int16_t>(choices.below(8) * 9362));
    if (!has_keys) continue;
    numbers.keys.push_back(choices.below(keys + 1));
    keys = std::max(keys, numbers.keys.back() + 1);
  }
  return numbers;
}

// Whether the sequence holds those numbers.
bool read_numbers(std::string_view stored, const TabledNumbers& numbers) {
  Budget budget(kLimits);
  ByteReader in(stored);
  TabledReader reader(in, kMostNumbers, budget);
  bool same = true;
  for (std::size_t at = 0; at < numbers.words.size(); ++at) {
    const TaggedWord read =
        reader.next(reader.has_keys() && !numbers.keys.empty() ? numbers.keys[at] : 0);
    same &=
        read.word == numbers.words[at] && read.tag == (numbers.tags.empty() ? 0 : numbers.tags[at]);
  }
  reader.finish();
  return same && in.done();
}

// Each string is like the one before.
std::vector<std::string_view> likes_in(std::string_view text) {
  std::vector<std::string_view> likes{""};
  for (std::size_t end = 0; (end = text.find('\0')) + 1 < text.size();
       text.remove_prefix(end + 1)) {
    likes.push_back(text.substr(0, end));
  }
  return likes;
}

bool read_text(std::string_view stored, std::string_view text) {
  Budget budget(kLimits);
  ByteReader in(stored);
  TabledTextReader reader(in, text.size(), budget);
  for (std::string_view like; !reader.is_done();) like = reader.next_string(like);
  return reader.finish() == text && in.done();
}

void check(std::string_view input) {
  Choices choices(input);
  const bool of_text = choices.flag();
  const std::uint32_t place = choices.below(1 << 16);
  const std::string_view change = choices.bytes(1 + choices.below(3));
  const std::string text = std::string(choices.rest()) + '\0';
  const TabledNumbers numbers = choose_numbers(choices);

  std::string stored;
  TabledFacts facts;
  if (!(of_text ? write_tabled_text(text, likes_in(text), stored, facts)
                : write_tabled(numbers, stored, facts)))
    return;
  const auto read = [&] {
    return of_text ? read_text(stored, text) : read_numbers(stored, numbers);
  };
  const Result<bool> same = guarded(read);
  expect(!succeeded(same, {ErrorKind::over_limit}) || *same, "tabled data comes back as it was");

  stored.replace(place % stored.size(), change.size(), change);
  succeeded(guarded(read), {ErrorKind::corrupt, ErrorKind::over_limit});
}

Inputs seeds() {
  using namespace std::string_literals;
  const std::string names =
      "Quercus alba\0Quercus rubra 1024\0Quercus rubra 1024 b\0Acer rubrum, red maple\0Acer\0Ulmus rubrum, red elm\0"s;
  std::string skewed;
  for (unsigned at = 0; at < 900; ++at) put_byte(skewed, at % 2 == 0 ? at * at % 7 : at % 3);
  Inputs inputs;
  for (const char place : {'\2', '\x10', '\x30'}) {
    inputs.push_back("\1"s + place + "\0\0x"s + names + names + std::string(40, 'a'));
    inputs.push_back("\0"s + place + "\0\0x\0\0\0\0\1"s + skewed);
    inputs.push_back("\0"s + place + "\0\1xy\2\7\0\1\0"s + names + names);
  }
  return inputs;
}

Inputs dictionary() { return {std::string(1, '\0'), "0123456789", " _"}; }

}  // namespace

Harness tabled_harness() { return {"tabled", check, seeds, dictionary}; }

}  // namespace treepack::fuzz
