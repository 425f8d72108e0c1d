// How each Arrow type is stored.
#include <array>
#include <bit>
#include <cmath>

#include "arrow/write_support.h"
#include "arrow/writing/number_cells.h"
#include "block/block.h"
#include "file/frame_reader.h"

namespace treepack::hand {
namespace {

using Values = std::vector<Value>;

// The file's one column must be of this type and hold these values.
void check_stored(const Parts& cells, Type type, const Values& values) {
  INFO(cells[0].format);
  Table table = star_of(cells);
  table.batch_rows = 2;
  const Forest forest = blocks_of(written(table))[0];
  CHECK(std::ranges::equal(forest.columns(), std::vector<ColumnSpec>{{"x", type}}));
  REQUIRE(forest.node_count() == values.size());
  for (std::size_t row = 0; row < values.size(); ++row) {
    CHECK(forest.node(row).value(0) == values[row]);
  }
}

template <class Number, class Stored = std::int64_t>
void check_extremes(const char* format, Type type) {
  constexpr Number kLeast = std::numeric_limits<Number>::lowest();
  constexpr Number kMost = std::numeric_limits<Number>::max();
  check_stored(after(1, numbers<Number>(format, {1, kLeast, null, kMost})), type,
               {Stored{kLeast}, {}, Stored{kMost}});
}

// Each column of the first block, hidden or not, as name[place] and then row=word for each value.
std::vector<std::string> stored_columns(std::string_view file) {
  MemorySource source(file);
  Budget budget;
  const Block block = decode_block(*FrameReader(source, {}).next(), budget);
  std::vector<std::string> texts;
  for (const Column& column : block.forest.columns) {
    std::string& text = texts.emplace_back(column.hidden ? "hidden " + column.name : column.name);
    for (const std::uint32_t place : column.path) text += "[" + std::to_string(place) + "]";
    if (column.list) text += "[]";
    for (std::uint32_t index = 0; index < column.size(); ++index) {
      text += " " + std::to_string(column.rows[index]) + "=" + std::to_string(column.words[index]);
    }
  }
  return texts;
}

// [[1,2],[],null,[1,null]], [], null, [null]
Parts ragged_lists() {
  return lists("+l", {4, 0, null, 1},
               lists("+l", {2, 0, null, 2, null}, integers({1, 2, 1, null})));
}

TEST_CASE("numbers keep their values, in the widest type of their kind") {
  check_extremes<std::int8_t>("c", Type::int64);
  check_extremes<std::int16_t>("s", Type::int64);
  check_extremes<std::int32_t>("i", Type::int64);
  check_extremes<std::int64_t>("l", Type::int64);
  check_extremes<std::uint8_t>("C", Type::int64);
  check_extremes<std::uint16_t>("S", Type::int64);
  check_extremes<std::uint32_t>("I", Type::int64);
  check_extremes<std::uint64_t, std::uint64_t>("L", Type::uint64);
  check_extremes<float, float>("f", Type::float32);
  check_extremes<double, double>("g", Type::float64);
  check_stored(after(7, booleans({1, 1, 1, 1, 1, null, 1, false, null, true})), Type::boolean,
               {false, {}, true});
}

TEST_CASE("a NaN among values is not a null") {
  const Forest forest = blocks_of(written(star_of(numbers<double>("g", {NAN}))))[0];
  CHECK(std::isnan(std::get<double>(forest.node(0).value(0))));
}

TEST_CASE("a float16 becomes the float32 that equals it") {
  check_stored(numbers<std::uint16_t>("e", {0x3C00, 0xFBFF, 0x0001, 0x0400, 0x7C00}), Type::float32,
               {1.0F, -65504.0F, 0x1p-24F, 0x1p-14F, INFINITY});
  CHECK(writing::widen_half(0x8000) == 0x80000000);
  CHECK(writing::widen_half(0x7E01) == 0x7FC02000);
}

TEST_CASE("a decimal keeps its digits, less any trailing zeros that do not fit") {
  using Wide = std::array<std::uint64_t, 2>;
  using Wider = std::array<std::uint64_t, 4>;
  constexpr std::uint64_t kOnes = UINT64_MAX;
  constexpr std::uint64_t kTop = std::uint64_t{1} << 63;
  constexpr Wide kTenToThe20 = {0x6BC75E2D63100000, 5};
  check_stored(numbers<std::int32_t>("d:9,2,32", {-150, null}), Type::decimal,
               {Decimal{-150, -2}, {}});
  check_stored(numbers<std::int64_t>("d:18,-3,64", {7}), Type::decimal, {Decimal{7, 3}});
  check_stored(numbers<Wide>("d:38,18", {Wide{kTop, kOnes}, kTenToThe20, Wide{}}), Type::decimal,
               {Decimal{INT64_MIN, -18}, Decimal{1000000000000000000, -16}, Decimal{0, -18}});
  check_stored(numbers<Wider>("d:76,0,256", {Wider{0, 0 - std::uint64_t{5}, kOnes, kOnes}}),
               Type::decimal, {Decimal{INT64_MIN, 1}});
  CHECK(refusal(star_of(numbers<Wide>("d:38,0", {Wide{}, Wide{kTop, 0}}))) ==
        "row 1 of the table of nodes: in column 'x', a decimal has more digits than fit in 64 "
        "bits; cast it to float64 or a string");
  CHECK(refusal(star_of(numbers<Wide>("d:38,-9998", {kTenToThe20}))).starts_with("row 0"));
}

TEST_CASE("text and binary are stored from each of their forms") {
  for (const char* format : {"u", "U", "vu", "z", "Z", "vz"}) {
    check_stored(after(1, strings(format, {"skipped, and long", "", null, "twelve bytes",
                                           "thirteen long", "déjà vu, déjà lu"})),
                 Type::bytes, {"", {}, "twelve bytes", "thirteen long", "déjà vu, déjà lu"});
    check_stored(strings(format, {""}), Type::bytes, {""});
  }
  check_stored(after(1, strings("w:2", {"ab", null, "\xFF\xFE"})), Type::bytes, {{}, "\xFF\xFE"});
  check_stored(strings("w:0", {"", null}), Type::bytes, {"", {}});
}

TEST_CASE("binary has a note that it is not text") {
  using Texts = std::vector<std::string>;
  CHECK(stored_columns(written(star_of(strings("z", {"a"})))) == Texts{"x 0=0", "hidden binary x"});
  CHECK(stored_columns(written(star_of(strings("u", {"a"})))) == Texts{"x 0=0"});
}

TEST_CASE("a dictionary is stored as its values") {
  check_stored(dictionary(after(1, numbers<std::uint8_t>("C", {9, 2, null, 1, 0, 2})),
                          after(1, strings("u", {"skipped", "ash", null, "yew", "\xFF unused"}))),
               Type::bytes, {"yew", {}, {}, "ash", "yew"});
}

TEST_CASE("the null type is text") { check_stored(nulls(2), Type::bytes, {{}, {}}); }

TEST_CASE("lists have a column for each place, and notes for what has no value") {
  CHECK(stored_columns(written(star_of(ragged_lists()))) ==
        std::vector<std::string>{"x[0][] 0=1 0=2", "x[3][0] 0=1", "hidden blank x 1=1",
                                 "hidden blank x[0] 3=0", "hidden blank x[1] 0=1",
                                 "hidden blank x[3][1] 0=0"});
}

TEST_CASE("every block has a column for every name, in the table's order") {
  const Table table = table_of({0, 1}, {0, 0}, {null, null},
                               {{"depth", integers({null, 1})},
                                {"b", lists("+l", {null, null}, lists("+l", {}, booleans({})))},
                                {"a", numbers<float>("f", {1, null})}});
  const std::vector<Forest> blocks = blocks_of(written(table, {}, with_block_size(1)));
  REQUIRE(blocks.size() == 2);
  for (const Forest& block : blocks) {
    CHECK(std::ranges::equal(block.columns(),
                             std::vector<ColumnSpec>{{"depth", Type::int64},
                                                     {"b", Type::boolean, Scope::node, {0}, true},
                                                     {"a", Type::float32}}));
  }
}

TEST_CASE("every format can show a written table, and shows none of its notes") {
  Table table = star_of(ragged_lists());
  table.fields.push_back({"raw", strings("z", {"a", null, null, null})});
  table.fields.push_back({"none", nulls(4)});
  const std::string file = written(table);
  for (const std::string_view format : format_names()) {
    const std::string text = converted(file, std::string(format));
    INFO(text);
    CHECK_FALSE(text.empty());
    CHECK(text.find("blank") == std::string::npos);
    CHECK(text.find("binary") == std::string::npos);
  }
}

}  // namespace
}  // namespace treepack::hand
