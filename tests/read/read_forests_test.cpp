#include <algorithm>
#include <vector>

#include "numbered_trees.h"
#include "treepack/shape.h"
#include "treepack/stream.h"

namespace treepack {
namespace {

Result<PackSummary> read_into(std::vector<Forest>& forests, std::string_view text,
                              const PackOptions& options, std::size_t most = SIZE_MAX) {
  MemorySource source(text);
  const auto keep = [&](const Forest& forest) {
    forests.push_back(forest);
    return forests.size() < most;
  };
  return read_forests(source, keep, options);
}

void check_same(const Forest& read, const Forest& unpacked) {
  REQUIRE(read.tree_count() == unpacked.tree_count());
  REQUIRE(std::ranges::equal(read.columns(), unpacked.columns()));
  for (std::size_t tree = 0; tree < read.tree_count(); ++tree) {
    REQUIRE(unwrap(shape_to_text(read, tree)) == unwrap(shape_to_text(unpacked, tree)));
  }
  for (std::size_t column = 0; column < read.columns().size(); ++column) {
    for (std::size_t node = 0; node < read.node_count(); ++node) {
      CHECK((read.node(node).value(column) == unpacked.node(node).value(column)));
    }
  }
}

TEST_CASE("text is read into the forests that packing it would give") {
  for (const char* text :
       {"((1:0.10,2:1e-3)95:3,'a b')[&rate=0.5];\n(x,y);\n(z,(x,y));\n",
        "#NEXUS\nbegin trees;\ntranslate 1 ash, 2 yew;\ntree a = [&R] (1:1,2:2);\nend;\n",
        R"({"name":"r","v":[1,2.5],"children":[{"name":7}]})", "id,parent,w\nb,a,2\na,,1\n",
        "(S (NP (N dogs)) (VP bark))\n", "([..][..])\n", "", " \n"}) {
    CAPTURE(text);
    std::vector<Forest> forests;
    const PackSummary summary = unwrap(read_into(forests, text, two_trees_a_block(2)));

    MemorySource again(text);
    std::string file;
    StringSink sink(file);
    const PackSummary packed = unwrap(pack_text(again, sink, two_trees_a_block()));
    CHECK((summary.trees == packed.trees && summary.nodes == packed.nodes));
    CHECK((summary.dialect == packed.dialect));
    MemorySource source(file);
    Reader reader = unwrap(Reader::create(source));
    for (const Forest& forest : forests) check_same(forest, unwrap(reader.next()).value());
    CHECK(!unwrap(reader.next()));
  }
}

TEST_CASE("a visitor stops the reading, even before an error") {
  for (const unsigned threads : {1U, 4U, 16U}) {
    std::vector<Forest> forests;
    const PackSummary summary =
        unwrap(read_into(forests, twenty_trees() + "(a,b));", two_trees_a_block(threads), 3));
    REQUIRE(forests.size() == 3);
    CHECK((forests[2].node(5).value("label") == Value(std::string_view("t1005"))));
    CHECK((summary.trees == 6 && summary.nodes == 18 && summary.dialect == "newick"));
  }
}

TEST_CASE("text that cannot be read is an error at its line, or a warning if lenient") {
  const std::string text = twenty_trees() + "(a,b));";
  PackOptions options = two_trees_a_block();
  std::vector<Forest> forests;
  const Error error = read_into(forests, text, options).error();
  CHECK((error.kind == ErrorKind::syntax && error.line == 21));

  std::uint64_t warned_at = 0;
  options.lenient = true;
  options.on_warning = [&](const Warning& warning) { warned_at = warning.line; };
  CHECK(unwrap(read_into(forests, text, options)).trees == 20);
  CHECK(warned_at == 21);
}

}  // namespace
}  // namespace treepack
