#include "treepack/node_json.h"

#include <string>

#include "support.h"
#include "treepack/pack_text.h"

namespace treepack {
namespace {

std::string packed_text(std::string_view text) {
  MemorySource source(text);
  std::string packed;
  StringSink sink(packed);
  unwrap(pack_text(source, sink));
  return packed;
}

BlockInfo first_block(const RandomSource& file) {
  return unwrap(unwrap(FileReader::open(file)).block_info(0));
}

NodeJson json_of_text(std::string_view text) {
  const std::string packed = packed_text(text);
  const MemorySource file(packed);
  return unwrap(NodeJson::read(file, first_block(file)));
}

TEST_CASE("a node's JSON has its values, and at a root those of its tree") {
  NodeJson json = json_of_text("(a);\n[&U] (007:1.50,)top;\n");
  CHECK(json.shapes().node_count() == 5);
  CHECK(json.shapes().columns().empty());
  CHECK(unwrap(json.values(3)) == R"({"label":"007","length":1.50})");
  CHECK(unwrap(json.values(4)) == "{}");
  CHECK(unwrap(json.values(0)) == "{}");
  CHECK(unwrap(json.values(2)) == R"({"label":"top","rooting":"U"})");
  CHECK(json.values(5).error().kind == ErrorKind::misuse);
}

TEST_CASE("a node's JSON stops at the caller's size, and can be asked for again") {
  NodeJson small = json_of_text("(abc);");
  CHECK(small.values(1, 14).error().kind == ErrorKind::buffer_too_small);
  CHECK(unwrap(small.values(1, 15)) == R"({"label":"abc"})");

  std::string list = R"([""])";
  for (int item = 0; item < 400; ++item) {
    list.insert(list.size() - 1, ",\"" + std::string(1000, 'x') + '"');
  }
  NodeJson large = json_of_text(R"({"children":[],"v":)" + list + "}");
  CHECK(large.values(0, 1000).error().kind == ErrorKind::buffer_too_small);
  CHECK(unwrap(large.values(0)) == R"({"v":)" + list + "}");
}

TEST_CASE("a node's JSON is read only from a block that is as described") {
  const std::string packed = packed_text("(a,b);");
  const MemorySource file(packed);
  const BlockInfo block = first_block(file);
  const auto refusal = [&](const BlockInfo& claimed, const Limits& limits = {}) {
    return NodeJson::read(file, claimed, limits).error().kind;
  };
  CHECK(refusal({block.offset, UINT64_MAX, 0, 1}) == ErrorKind::misuse);
  CHECK(refusal({block.offset, block.size - 1, 0, 1}) == ErrorKind::corrupt);
  CHECK(refusal({block.offset + 1, block.size, 0, 1}) == ErrorKind::corrupt);
  CHECK(refusal({block.offset, block.size, 0, 2}) == ErrorKind::corrupt);
  CHECK(refusal({}) == ErrorKind::corrupt);
  CHECK(refusal(block, {.nodes = 2}) == ErrorKind::over_limit);
}

}  // namespace
}  // namespace treepack
