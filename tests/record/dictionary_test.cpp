#include "record/dictionary/dictionary.h"

#include "record/dictionary/number_bins.h"
#include "record/record_checks.h"

namespace treepack {
namespace {

// A root, and below it a leaf for each value of the first column.
class Bush {
 public:
  template <class Element>
  explicit Bush(const std::vector<Element>& values)
      : counts_(values.size() + 1), present_(values.size() + 1, 1), values_(sizeof(Element), '\0') {
    counts_[0] = static_cast<std::uint32_t>(values.size());
    present_[0] = 0;
    values_.append(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(Element));
    column_ = {values_.data(), present_.data()};
  }
  Bush(const Bush&) = delete;

  TreeArrays arrays() const { return {counts_.size(), counts_.data(), nullptr, {&column_, 1}}; }

 private:
  std::vector<std::uint32_t> counts_;
  std::vector<std::uint8_t> present_;
  std::string values_;
  ColumnArray column_;
};

Schema one_column(Type type) { return {kOrdered, {{"value", type, Scope::node, true}}}; }

std::vector<Bytes> views_of(const std::vector<std::string>& texts) {
  std::vector<Bytes> views;
  views.reserve(texts.size());
  for (const std::string& text : texts) views.push_back({text.data(), text.size()});
  return views;
}

// Common words, and paths that are each seen once.
std::vector<std::string> random_words(std::mt19937_64& random) {
  std::vector<std::string> words;
  while (words.size() < 9)
    words.push_back("species_" + std::to_string(random() % (1 + random() % 40)));
  words.push_back((random() % 2 ? "/home/reports/" : "/home/reports/archive/") +
                  std::to_string(random() % 100000000));
  return words;
}

Schema trained_on_words(std::size_t most_bytes = 64 << 10) {
  std::mt19937_64 random(1);
  const Schema schema = one_column(Type::bytes);
  std::vector<Forest> samples;
  while (samples.size() < 200) {
    samples.push_back(unwrap(make_forest(schema, Bush(views_of(random_words(random))).arrays())));
  }
  return unwrap(train_dictionaries(schema, samples, most_bytes));
}

// Returns the record's size.
std::size_t check_round_trip(const Schema& schema, const TreeArrays& tree, std::size_t bytes = 0) {
  RecordCodec codec = codec_for(schema);
  const std::string record = record_of(codec, tree, bytes);
  REQUIRE(contents(schema, unwrap(codec.decode(record))) == contents(schema, tree));
  return record.size();
}

TEST_CASE("a dictionary shortens common strings, and new ones that start as others did") {
  const Schema schema = trained_on_words();
  CHECK(unwrap(decode_schema(unwrap(encode_schema(schema)))) == schema);
  CHECK(schema == trained_on_words());
  std::mt19937_64 random(2);
  for (int round = 0; round < 20; ++round) {
    // Nine words of about 5 bits, eight digits, and the shape.
    CHECK(check_round_trip(schema, Bush(views_of(random_words(random))).arrays(), 200) <= 20);
  }
}

TEST_CASE("a dictionary takes any string, within the size bound") {
  const Schema schema = trained_on_words();
  std::vector<std::string> texts{"",
                                 "species_",
                                 "species_1",
                                 "/home/reports",
                                 "/home/reports/",
                                 "/home/reports/arch",
                                 "/home/reports/archive/",
                                 {'\0', '\xFF'}};
  for (const std::size_t size : {127, 128, 129, 5000}) {
    texts.emplace_back(size, '\xE9');
    texts.push_back("/home/reports/" + std::string(size - 14, '1'));
  }
  std::size_t bytes = 0;
  for (const std::string& text : texts) {
    check_round_trip(schema, Bush(views_of({text})).arrays(), text.size());
    bytes += text.size();
  }
  check_round_trip(schema, Bush(views_of(texts)).arrays(), bytes);
  const std::vector<std::string> full(3000, std::string(record::kLongestSpelled, 's'));
  check_round_trip(schema, Bush(views_of(full)).arrays(), 3000 * record::kLongestSpelled);
}

TEST_CASE("decoded strings can go into a larger tree, for which the codec must grow") {
  const Schema schema = trained_on_words();
  RecordCodec codec = codec_for(schema);
  const std::vector<std::string> texts(kMaxIndexedNodes, "unlisted");
  std::vector<Bytes> strings = views_of(texts);
  const std::string expected = [&] {
    RecordCodec other = codec_for(schema);
    return record_of(other, Bush(strings).arrays(), 20000);
  }();
  const std::string small = record_of(codec, Bush(views_of({texts[0]})).arrays(), 8);
  strings[0] = static_cast<const Bytes*>(unwrap(codec.decode(small)).columns[0].values)[1];
  CHECK(record_of(codec, Bush(strings).arrays(), 20000) == expected);
}

TEST_CASE("a dictionary keeps to the size allowed") {
  for (const std::size_t most : {0, 100, 400, 600, 1000}) {
    const std::size_t size = trained_on_words(most).columns[0].dictionary.size();
    CHECK(size <= most);
    CHECK((size > 0) == (most >= 400));
  }
}

TEST_CASE("numbers get a dictionary only if it pays, and it takes those at the ends of the range") {
  std::mt19937_64 random(3);
  const auto trained_on = [&](Type type, auto draw) {
    std::vector<decltype(draw())> values(2000);
    std::ranges::generate(values, draw);
    const Forest samples[] = {unwrap(make_forest(one_column(type), Bush(values).arrays()))};
    return unwrap(train_dictionaries(one_column(type), samples));
  };
  CHECK(trained_on(Type::uint64, [&] { return random() >> 40; }).columns[0].dictionary.empty());
  const auto skewed = [&] { return static_cast<std::int64_t>(random() >> (30 + random() % 30)); };
  const auto check_ends = [](const Schema& schema, const auto& values) {
    REQUIRE_FALSE(schema.columns[0].dictionary.empty());
    check_round_trip(schema, Bush(values).arrays());
  };
  const std::vector<std::int64_t> ends{0,  1,   -1,        3,         4,
                                       -4, 100, INT64_MAX, INT64_MIN, INT64_MIN + 1};
  check_ends(trained_on(Type::int64, skewed), ends);
  check_ends(trained_on(Type::uint64, skewed), ends);
  check_ends(trained_on(Type::float64, [&] { return static_cast<double>(skewed()); }), ends);
  check_ends(trained_on(Type::float32, [&] { return static_cast<float>(skewed()); }),
             std::vector<std::uint32_t>{0, 1, 0x80000000, 0x7F800001, 0xFFFFFFFF, 0x41000000});
  const Schema decimals = trained_on(Type::decimal, [&] { return Decimal{skewed(), -8}; });
  check_ends(decimals, std::vector<Decimal>{
                           {0, 0}, {15, -1}, {150, -2}, {INT64_MIN, 9999}, {5, -9999}, {77, -8}});
  char buffer[64];
  CHECK(kind_of(codec_for(decimals).encode(Bush(std::vector{Decimal{1, 10000}}).arrays(),
                                           buffer)) == ErrorKind::misuse);
}

TEST_CASE("a bin and low bits join only into the number that splits into them") {
  for (const Type type : {Type::int64, Type::uint64}) {
    int numbers = 0;
    for (std::uint32_t bin = 0; bin < 256; ++bin) {
      for (const std::uint64_t low : {std::uint64_t{0}, low_mask(record::low_width(type, bin))}) {
        char key[sizeof(Decimal)];
        if (!record::join_number(type, {bin, low}, key)) continue;
        ++numbers;
        CHECK(record::split_number(type, key).bin == bin);
        CHECK(record::split_number(type, key).low == low);
      }
    }
    // Signed: not minus zero, and of the magnitudes of 64 bits only the least, as a negative.
    CHECK(numbers == (type == Type::uint64 ? 256 : 2 * 252 - 2 + 1));
  }
}

TEST_CASE("one column guides another, and its dictionary outlives the guide") {
  std::mt19937_64 random(4);
  const Schema plain{kOrdered, {{"city", Type::bytes}, {"code", Type::uint64}}};
  const std::string letters = "abcdefghijklmnopq";
  std::vector<std::uint32_t> counts(400, 1);
  counts.back() = 0;
  std::vector<Bytes> cities;
  std::vector<std::uint64_t> codes;
  while (cities.size() < counts.size()) {
    const std::size_t city = random() % 16;
    cities.push_back({&letters[city], 2});
    codes.push_back(city * 1234567);
  }
  const ColumnArray columns[] = {{cities.data()}, {codes.data()}};
  const TreeArrays tree{counts.size(), counts.data(), nullptr, columns};
  const std::vector<Forest> samples(4, unwrap(make_forest(plain, tree)));
  Schema schema = unwrap(train_dictionaries(plain, samples));
  // Two bits of shape, a little over four for the city, and one for its code.
  CHECK(check_round_trip(schema, tree, 800) < 400 * 7.5 / 8);

  std::swap(schema.columns[0], schema.columns[1]);
  const ColumnArray swapped[] = {columns[1], columns[0]};
  CHECK(check_round_trip(schema, {counts.size(), counts.data(), nullptr, swapped}, 800) > 400);
}

TEST_CASE("a damaged dictionary is refused, or works") {
  Schema schema = trained_on_words(600);
  const std::string sound = schema.columns[0].dictionary;
  std::mt19937_64 random(5);
  const std::vector<std::string> words = random_words(random);
  int accepted = 0;
  for (std::size_t at = 0; at < sound.size(); ++at) {
    schema.columns[0].dictionary = sound.substr(0, at + 1);
    CHECK(encode_schema(schema).ok() == (at + 1 == sound.size()));
    schema.columns[0].dictionary = sound;
    schema.columns[0].dictionary[at] = static_cast<char>(sound[at] ^ 1 << random() % 8);
    if (!RecordCodec::create(schema)) continue;
    ++accepted;
    check_round_trip(schema, Bush(views_of(words)).arrays(), 200);
  }
  CHECK(accepted > 20);
}

TEST_CASE("a dictionary must suit its column, and meets the limits") {
  const Schema schema = trained_on_words();
  const std::string& dictionary = schema.columns[0].dictionary;
  for (const RecordColumn& column : {RecordColumn{.type = Type::boolean, .dictionary = dictionary},
                                     RecordColumn{.width = 9, .dictionary = dictionary},
                                     RecordColumn{.sorted = true, .dictionary = dictionary}}) {
    CHECK(kind_of(RecordCodec::create({kBinary, {column}})) == ErrorKind::misuse);
  }
  const Limits tight{.memory = 2 * dictionary.size()};
  CHECK(kind_of(decode_schema(unwrap(encode_schema(schema)), tight)) == ErrorKind::over_limit);
  CHECK(kind_of(RecordCodec::create(schema, tight)) == ErrorKind::over_limit);
}

TEST_CASE("with no samples, or none of a column, there is no dictionary") {
  CHECK(unwrap(train_dictionaries(trained_on_words(), {})) == one_column(Type::bytes));
  const Forest others[] = {
      unwrap(make_forest({kOrdered, {{"other", Type::int64, Scope::node, true}}},
                         Bush(std::vector<std::int64_t>{1}).arrays()))};
  CHECK(unwrap(train_dictionaries(one_column(Type::bytes), others)) == one_column(Type::bytes));
}

}  // namespace
}  // namespace treepack
