#include "treepack/inspect.h"

#include "numbered_trees.h"
#include "treepack/file.h"
#include "treepack/shape.h"
#include "treepack/stream.h"

namespace treepack {
namespace {

using Words = std::vector<std::string>;

Result<FileDescription> described(std::string_view file, const InspectOptions& options = {}) {
  MemorySource source(file);
  return describe_file(source, options);
}

Result<VerifySummary> verified(std::string_view file, const InspectOptions& options = {}) {
  MemorySource source(file);
  return verify_file(source, options);
}

TEST_CASE("a packed file is told by its first bytes") {
  CHECK(looks_packed(ten_blocks().substr(0, 4)));
  CHECK(!looks_packed(ten_blocks().substr(0, 3)));
  CHECK(!looks_packed(twenty_trees()));
}

TEST_CASE("a description adds up all the blocks, and accounts for every byte") {
  const std::string file =
      ten_blocks() + packed_text(R"({"v":[1,2],"children":[{"v":[3,4]}]})", {});
  for (const unsigned threads : {1U, 3U}) {
    const FileDescription found = unwrap(described(file, {.threads = threads}));
    CHECK(found.trees == 21);
    CHECK(found.nodes == 62);
    CHECK(found.blocks == 11);
    CHECK(found.text_bytes == 220 + 36);
    CHECK((found.dialects == Words{"newick", "json"}));
    CHECK((found.arities == std::vector{kOrdered}));
    REQUIRE(found.columns.size() == 2);
    const ColumnDescription& label = found.columns[0];
    const ColumnDescription& pairs = found.columns[1];
    CHECK((label.name == "label" && label.values == 40 && !label.list));
    CHECK((pairs.name == "v" && pairs.values == 4 && pairs.list && pairs.type == Type::int64));
    CHECK(found.bytes == file.size());
    CHECK(found.container_bytes < 30 * found.blocks);
    CHECK(found.shape_bytes + found.layout_bytes + found.container_bytes + label.bytes +
              pairs.bytes ==
          file.size());
  }
}

TEST_CASE("a description's lists of words are bounded") {
  std::string file;
  StringSink sink(file);
  for (unsigned arity = 3; arity < 23; ++arity) {
    Writer writer = unwrap(Writer::create(sink, {.family = "kary:" + std::to_string(arity)}));
    unwrap(writer.write(unwrap(random_shapes(arity, 4, 1, 1))));
    unwrap(writer.finish());
  }
  const FileDescription found = unwrap(described(file));
  CHECK(found.arities.size() == 20);
  REQUIRE(found.families.size() == 16);
  CHECK(found.families[0] == "kary:3");
  CHECK(found.dialects.empty());
}

TEST_CASE("describing and verifying refuse damage, other formats and what is over the limits") {
  const std::string file = ten_blocks();
  CHECK(unwrap(verified(file)).trees == 20);
  CHECK(unwrap(verified(file, {.threads = 3})).nodes == 60);

  std::string flipped = file;
  flipped[file.size() / 2] ^= 1;
  const auto check_refusal = [](std::string_view bytes, const Limits& limits, ErrorKind kind) {
    CHECK(failure_of([&] { unwrap(described(bytes, {limits})); }) == kind);
    CHECK(failure_of([&] { unwrap(verified(bytes, {limits})); }) == kind);
  };
  check_refusal(flipped, {}, ErrorKind::corrupt);
  check_refusal(file.substr(0, file.size() - 1), {}, ErrorKind::truncated);
  check_refusal(twenty_trees(), {}, ErrorKind::not_treepack);
  check_refusal(file, {.nodes = 5}, ErrorKind::over_limit);
}

TEST_CASE("recovery names the trees of a damaged block, and its copy verifies") {
  std::string file = ten_blocks();
  const MemorySource source(file);
  const BlockInfo block = unwrap(unwrap(FileReader::open(source)).block_info(3));
  file[block.offset + block.size - 6] ^= 1;

  std::string copy;
  StringSink sink(copy);
  const Recovery recovery = unwrap(recover_file(source, sink));
  CHECK(recovery.found_damage);
  CHECK((recovery.losses == std::vector<Loss>{{Loss::Kind::trees, 6, 2}}));
  CHECK(recovery.trees == 18);
  CHECK(unwrap(verified(copy)).trees == 18);
  CHECK(recover_file(MemorySource("(a,b);"), sink).error().kind == ErrorKind::not_treepack);
}

}  // namespace
}  // namespace treepack
