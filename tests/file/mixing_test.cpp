#include "file/column_union.h"
#include "file/numbered_log.h"
#include "treepack/unpack_text.h"

namespace treepack {
namespace {

using NamedValues = std::vector<std::pair<std::string, Value>>;

Forest lone_node(const NamedValues& values, unsigned arity = kOrdered) {
  ForestBuilder builder(arity);
  builder.open_node();
  for (const auto& [name, value] : values) {
    builder.set(builder.add_column(name, static_cast<Type>(value.index() - 1)), value);
  }
  builder.close_node();
  builder.end_tree();
  return unwrap(builder.finish());
}

struct Appended {
  Appended(const std::vector<Forest>& forests, bool mixes) {
    AppendOptions options;
    options.write.mix_columns = mixes;
    Appender log = unwrap(Appender::open(file, options));
    for (const Forest& forest : forests) unwrap(log.append(forest));
  }

  FileReader reader() const { return unwrap(FileReader::open(file)); }
  std::string json() const {
    std::string text;
    StringSink sink(text);
    unwrap(unpack_text_by_index(file, sink));
    return text;
  }

  MemoryFile file;
};

std::vector<Forest> taking_turns(std::int64_t count) {
  std::vector<Forest> forests;
  for (std::int64_t number = 0; number < count; number += 3) {
    forests.push_back(lone_node({{"key", number}, {"weight", 0.5}}));
    forests.push_back(lone_node({{"name", "ash"}, {"key", number + 1}}));
    forests.push_back(lone_node({{"key", "text"}, {"weight", 1.5}}));
  }
  return forests;
}

TEST_CASE("unless columns are mixed, each tree is read back with just its own") {
  const std::vector<Forest> forests = taking_turns(9);
  const Appended log(forests, false);
  for (std::size_t tree = 0; tree < forests.size(); ++tree) {
    const Forest read = unwrap(log.reader().read_tree(tree));
    CHECK(std::ranges::equal(read.columns(), forests[tree].columns()));
  }
}

TEST_CASE("mixed columns share blocks, and keep every value, type and number") {
  const std::vector<Forest> forests = taking_turns(300);
  const Appended apart(forests, false);
  const Appended mixed(forests, true);
  CHECK(mixed.reader().block_count() == 1);
  CHECK(mixed.file.size() * 10 < apart.file.size());
  CHECK(mixed.json() == apart.json());

  const Forest block = unwrap(mixed.reader().read_block(0));
  CHECK(block.columns().size() == 4);
  for (std::size_t tree = 0; tree < forests.size(); ++tree) {
    for (const char* name : {"key", "weight", "name"}) {
      CHECK(block.root(tree).value(name) == forests[tree].root(0).value(name));
    }
  }
}

TEST_CASE("a repeated name keeps its columns apart, and another arity ends the block") {
  const std::vector<Forest> forests{lone_node({{"a", true}}),
                                    lone_node({{"a", false}, {"a", true}}),
                                    lone_node({{"b", true}}, kBinary), lone_node({}, kBinary)};
  const Appended log(forests, true);
  REQUIRE(log.reader().block_count() == 2);
  const Forest second = unwrap(log.reader().read_tree(1));
  CHECK((second.root(0).value(0) == Value(false) && second.root(0).value(1) == Value(true)));
  CHECK(unwrap(log.reader().read_tree(3)).arity() == kBinary);
}

TEST_CASE("trees with no column in common do not make one block of them all") {
  std::vector<Forest> forests;
  forests.reserve(600);
  for (int tree = 0; tree < 600; ++tree)
    forests.push_back(lone_node({{std::to_string(tree), true}}));
  const Appended log(forests, true);
  CHECK(log.reader().block_count() == 3);
  CHECK(unwrap(log.reader().read_tree(599)).root(0).value("599") == Value(true));
}

TEST_CASE("a union keeps each forest's order, and attached columns together") {
  ColumnUnion columns;
  CHECK(columns.add({{"a"}, {"d"}}) == std::vector<std::uint32_t>{0, 1});
  CHECK(columns.add({{"b"}, {"c"}, {"d"}, {"e"}}) == std::vector<std::uint32_t>{2, 3, 1, 4});
  CHECK(columns.add({{"a"}, {"note", true}}) == std::vector<std::uint32_t>{0, 5});
  CHECK(columns.add({{"d"}, {"note", true}}) == std::vector<std::uint32_t>{1, 6});
  CHECK(columns.order() == std::list<std::uint32_t>{0, 5, 2, 3, 1, 6, 4});
}

}  // namespace
}  // namespace treepack
