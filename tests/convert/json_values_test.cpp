// Columns of JSON text, and blocks that lack values, as a file might state them.
#include <string>
#include <vector>

#include "convert/converter.h"
#include "convert/omissions.h"
#include "read/json_columns.h"
#include "support.h"

namespace treepack {
namespace {

Block block_with_run(const JsonColumnKind& kind, const std::vector<std::string_view>& items) {
  Block block;
  block.forest.shapes.child_counts = {0};
  block.forest.shapes.end_tree();
  block.forest.columns.resize(2);
  Column& text = block.forest.columns[0];
  text.name = "v" + std::string(kind.suffix);
  text.list = true;
  for (const std::string_view item : items) text.append(0, item);
  block.forest.columns[1].name = kind.marker;
  block.forest.columns[1].hidden = true;
  return block;
}

std::string block_as(std::string_view format, const Block& block) {
  std::string text;
  StringSink sink(text);
  Converter converter(format, sink);
  Budget budget;
  converter.survey(block, {.count = 1}, budget);
  converter.write(block, {.count = 1}, budget);
  converter.finish();
  return text;
}

}  // namespace

TEST_CASE("only marked text is taken for JSON, and loses its blanks") {
  Block block = block_with_run(kJsonElements, {"\n [1,\r\n 2]", " \"a\nb\""});
  CHECK(block_as("json", block) == "{\"v\":[[1,2],\"a\\nb\"],\"children\":[]}\n");
  block.forest.columns.pop_back();
  CHECK(block_as("json", block).starts_with("{\"v[*]\":[\"\\n [1,"));
}

TEST_CASE("marked text that is not JSON is corrupt") {
  for (const std::string_view item :
       {"1]", "[1", "1],\"x\":[2", "\"a", "\"a\\", "1,", ",1", "{1}", "[1}", "1 2", "<b>"}) {
    CHECK_THROWS_AS(block_as("json", block_with_run(kJsonElements, {item})), Failure);
  }
  for (const std::string_view item : {"1", "\"a\"", "\"a\":", "\"a\":1}", "\"a\":[1"}) {
    CHECK_THROWS_AS(block_as("json", block_with_run(kJsonMembers, {item})), Failure);
    CHECK_THROWS_AS(block_as("csv", block_with_run(kJsonMembers, {item})), Failure);
  }
}

TEST_CASE("what release 0.1 kept as plain text, without a mark, is recognised") {
  const auto block_of = [](Dialect dialect, std::string_view own_template) {
    Block block;
    block.layout.emplace().dialect = dialect;
    block.layout->templates.add(own_template);
    return block;
  };
  CHECK_FALSE(omission_in(block_of(Dialect::json, "{\"a\":[2\n")).empty());
  CHECK_FALSE(omission_in(block_of(Dialect::newick, "\n(a,(b")).empty());
  CHECK_FALSE(omission_in(block_of(Dialect::nexus, "begin trees;\n\tTREE b = (a,b:x);")).empty());
  CHECK(omission_in(block_of(Dialect::nexus, "begin trees;\n[tree b = (a,b);]\n")).empty());
  CHECK(omission_in(block_of(Dialect::newick, "# (a,b)\n")).empty());
  Block full = block_of(Dialect::json, "[\n]");
  CHECK(omission_in(full).empty());
  full.forest.columns.resize(131071);
  CHECK_FALSE(omission_in(full).empty());
}

}  // namespace treepack
