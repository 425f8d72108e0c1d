#include <cmath>

#include "column/column_section.h"
#include "column/tabled_values.h"
#include "plan/candidate.h"
#include "random_forest.h"
#include "support.h"
#include "tabled/tabled_text.h"
#include "tabled/text_parser.h"

namespace treepack {
namespace {

// Having checked that they decode.
std::size_t stored_size(const TabledNumbers& numbers) {
  std::string stored;
  TabledFacts facts;
  REQUIRE(write_tabled(numbers, stored, facts));
  Budget budget;
  ByteReader in(stored);
  TabledReader reader(in, static_cast<std::uint32_t>(numbers.words.size()), budget);
  TabledNumbers read;
  for (std::size_t at = 0; at < numbers.words.size(); ++at) {
    const TaggedWord number = reader.next(reader.has_keys() ? numbers.keys[at] : 0);
    read.words.push_back(number.word);
    if (!numbers.tags.empty()) read.tags.push_back(static_cast<std::int16_t>(number.tag));
  }
  reader.finish();
  CHECK(in.done());
  CHECK((read.words == numbers.words && read.tags == numbers.tags));
  return stored.size();
}

std::size_t stored_size(const std::vector<std::string>& strings, bool each_is_like_the_last) {
  std::string text;
  std::vector<std::string_view> likes{""};
  for (const std::string& string : strings) {
    (text += string) += '\0';
    likes.emplace_back(each_is_like_the_last ? std::string_view(string) : "");
  }
  std::string stored;
  TabledFacts facts;
  REQUIRE(write_tabled_text(text, likes, stored, facts));
  Budget budget;
  ByteReader in(stored);
  TabledTextReader reader(in, text.size(), budget);
  for (std::size_t at = 0; at < strings.size(); ++at) reader.next_string(likes[at]);
  CHECK(reader.finish() == text);
  return stored.size();
}

TEST_CASE("a table shares out its slots as the specification's example does") {
  const std::uint16_t levels[] = {3, 0, 1};
  AnsShare shares[3];
  share_slots(levels, kMostAnsBits, shares);
  CHECK(shares[0].bits == 5);
  CHECK(shares[0].size == 28);
  CHECK(shares[1].size == 0);
  CHECK(shares[2].start == 28);
  CHECK(shares[2].size == 4);
}

TEST_CASE("vector instructions decode what the plain path does, at any length") {
  std::mt19937_64 random(1);
  for (const std::size_t count : {1, 15, 16, 17, 100, 1000, 4099}) {
    std::vector<std::uint16_t> levels(1 + random() % kAnsSymbols);
    for (std::uint16_t& level : levels) level = static_cast<std::uint16_t>(1 + random() % 40);
    std::vector<AnsShare> shares(levels.size());
    share_slots(levels, kLeastAnsBits + count % 5, shares);
    std::vector<std::uint8_t> symbols(count);
    for (std::uint8_t& symbol : symbols)
      symbol = static_cast<std::uint8_t>(random() % levels.size());
    AnsEncoder encoder(count, kAnsLanes);
    for (std::size_t at = count; at-- > 0;) encoder.put_before(shares[symbols[at]]);
    const std::string code = encoder.finish();
    std::vector<AnsSlot> slots;
    add_slots(shares, slots);

    for (const bool vectors : {false, true}) {
      std::vector<std::uint8_t> decoded(count);
      AnsDecoder decoder(code, kAnsLanes);
      decoder.next_interleaved(slots.data(), shares[0].bits, decoded, vectors);
      CHECK(decoded == symbols);
      CHECK(!failure_of([&] { decoder.finish(); }));
      if (count < 1000) continue;
      const std::vector<char> half(code.begin(), code.begin() + std::ssize(code) / 2);
      AnsDecoder cut({half.data(), half.size()}, kAnsLanes);
      cut.next_interleaved(slots.data(), shares[0].bits, decoded, vectors);
      CHECK(failure_of([&] { cut.finish(); }) == ErrorKind::corrupt);
    }
  }
}

TEST_CASE("exponentially distributed numbers come within a hundredth of their entropy") {
  constexpr double kMean = 1e7;
  std::mt19937_64 random(2);
  TabledNumbers numbers;
  while (numbers.words.size() < 20000) {
    numbers.words.push_back(static_cast<std::uint64_t>(
        -kMean * std::log(static_cast<double>(1 + (random() >> 11)) / 0x1p53)));
  }
  CHECK(8.0 * static_cast<double>(stored_size(numbers)) <
        1.01 * 20000 * std::log2(std::exp(1) * kMean));
}

TEST_CASE("a common value, and zeros at the end of every word, cost next to nothing") {
  std::mt19937_64 random(3);
  TabledNumbers numbers;
  while (numbers.words.size() < 8000) {
    numbers.words.push_back(random() % 2 == 0 ? 0x123456789AB : (256 + random() % 256) << 40);
  }
  CHECK(stored_size(numbers) < 8000 * (1 + 8 / 2) / 8 + 200);
}

TEST_CASE("keys that are alike share a table, and keys that tell nothing are dropped") {
  std::mt19937_64 random(4);
  TabledNumbers numbers;
  for (std::uint32_t at = 0; at < 20000; ++at) {
    numbers.keys.push_back(at % 1000);
    numbers.words.push_back(at % 4 * 4 + random() % 4);
  }
  CHECK(stored_size(numbers) < 20000 * 2 / 8 + 400);
  for (std::uint64_t& word : numbers.words) word = random() % 16;
  CHECK(stored_size(numbers) < 20000 * 4 / 8 + 80);
}

TEST_CASE("numbers of any kind come back, unless they are too scattered for the bins") {
  std::mt19937_64 random(5);
  for (int trial = 0; trial < 200; ++trial) {
    TabledNumbers numbers{static_cast<WordKind>(trial % 4)};
    const std::uint64_t base = numbers.kind == WordKind::integer ? 0 : random();
    for (std::size_t count = random() % 300; count > 0; --count) {
      const std::uint64_t size =
          random() >> (numbers.kind == WordKind::integer ? 0 : 38) >> random() % 26;
      numbers.words.push_back(random() % 2 == 0 ? base + size : base - size);
      if (trial % 3 == 0) numbers.tags.push_back(random() % 2 == 0 ? INT16_MIN : INT16_MAX);
    }
    stored_size(numbers);
  }
  TabledNumbers scattered{WordKind::float64};
  while (scattered.words.size() < 2000) scattered.words.push_back(random());
  std::string stored;
  TabledFacts facts;
  CHECK(!write_tabled(scattered, stored, facts));
}

TEST_CASE("text pays for a word once, and for little of what it shares with its like") {
  std::mt19937_64 random(6);
  std::vector<std::string> words(300);
  for (std::string& word : words) {
    while (word.size() < 10) word += static_cast<char>('a' + random() % 26);
  }
  std::vector<std::string> names(6000);
  for (std::size_t at = 0; at < names.size(); ++at) {
    names[at] = words[at / 20] + " " + words[random() % 300];
  }
  const std::size_t with_likes = stored_size(names, true);
  CHECK(with_likes < 600 * 10 + 6000 * 12 / 8);
  CHECK(with_likes < stored_size(names, false));
}

TEST_CASE("strings of any bytes but zero come back") {
  std::mt19937_64 random(7);
  for (int trial = 0; trial < 100; ++trial) {
    const std::string_view letters = trial % 2 == 0 ? "a1 " : "ab01_\xFF\x01.";
    std::vector<std::string> strings(1 + random() % 40);
    std::string last;
    for (std::string& string : strings) {
      string = last.substr(0, random() % 60);
      for (auto more = random() % 4 * (random() % 30); more > 0; --more) {
        string.append(1 + random() % 9 / 8 * 40, letters[random() % letters.size()]);
      }
      last = string;
    }
    stored_size(strings, trial % 3 != 0);
  }
}

Recipe random_recipe(const Column& column, std::mt19937_64& random) {
  const bool of_nodes = column.scope == Scope::node;
  Recipe recipe{ValueCoding::tabled, static_cast<Walk>(of_nodes ? random() % 3 : 0)};
  const auto operand = [&] {
    const Operand operands[] = {
        {Origin::own, Relation::previous_value},
        {Origin::depth},
        {Origin::own, of_nodes ? Relation::parent : Relation::second_previous_value}};
    return operands[random() % 3];
  };
  if (column.type != Type::bytes && random() % 2 == 0) recipe.formula = {{.operand = operand()}};
  recipe.repeats =
      static_cast<Repeats>(column.type == Type::bytes ? 1 + random() % 2 : random() % 3);
  recipe.contexts.resize(random() % (recipe.repeats == Repeats::none ? 2 : 4));
  for (Context& context : recipe.contexts) context = {operand(), operand()};
  recipe.relative_exponents = random() % 2 == 0;
  return recipe;
}

TEST_CASE("a column of any type comes back under any tabled recipe") {
  std::mt19937_64 random(8);
  int coded = 0;
  for (std::uint64_t seed = 0; seed < 120; ++seed) {
    CAPTURE(seed);
    const ForestData forest = random_forest(seed);
    const ShapeExtras extras;
    Budget budget;
    BlockSoFar writing(forest, extras, budget, "");
    ForestData decoded = forest;
    BlockSoFar reading(decoded, extras, budget, "");
    for (std::uint32_t number = 0; number < forest.columns.size(); ++number) {
      const Recipe recipe = random_recipe(forest.columns[number], random);
      OwnColumn written(writing, number, recipe.walk);
      TabledFacts facts;
      const std::optional<std::string> stored =
          encode_tabled(written, recipe, Repetition(forest.columns[number]).ids, facts);
      if (!stored) continue;
      Column& column = decoded.columns[number];
      column.words.clear();
      column.exponents.clear();
      OwnColumn read(reading, number, recipe.walk);
      ByteReader in(*stored);
      decode_tabled(in, read, recipe, column);
      CHECK((column.words == written.column().words &&
             column.exponents == written.column().exponents));
      ++coded;
    }
  }
  CHECK(coded > 300);
}

}  // namespace
}  // namespace treepack
