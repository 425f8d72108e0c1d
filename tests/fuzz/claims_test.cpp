// Blocks whose checksums hold, and whose sizes are false or vast.
#include <malloc.h>

#include <fstream>

#include "block/head.h"
#include "column/integers.h"
#include "column/recipe.h"
#include "family/section/family_section.h"
#include "fuzz/files.h"
#include "layout/template.h"

namespace treepack {
namespace {

constexpr std::uint32_t kManyNodes = 1 << 25;
// As generous as the tool's.
constexpr Limits kGenerous{kManyNodes, kManyNodes, 1 << 20, 1ULL << 32, 1ULL << 32, 1ULL << 35};

// The most memory that the process has held since this was last called.
long take_peak_megabytes() {
#ifdef __has_feature
#if __has_feature(address_sanitizer)
  // It touches an eighth of whatever is reserved.
  return 0;
#endif
#endif
  // Meson sets this for tests, and it makes malloc touch whatever is reserved.
  mallopt(M_PERTURB, 0);
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word && word != "VmHWM:";) continue;
  long kilobytes = 0;
  REQUIRE(static_cast<bool>(status >> kilobytes));
  malloc_trim(0);
  // This brings the peak down to what is held now.
  std::ofstream("/proc/self/clear_refs") << 5;
  return kilobytes / 1024;
}

template <class Work>
Error cheap_refusal(Work work) {
  take_peak_megabytes();
  const long before = take_peak_megabytes();
  const auto result = guarded(work);
  CHECK(take_peak_megabytes() - before < 32);
  REQUIRE_FALSE(result.ok());
  CHECK(
      (result.error().kind == ErrorKind::corrupt || result.error().kind == ErrorKind::over_limit));
  return result.error();
}

Frame block_of(const Head& head, std::uint64_t trees = 1) {
  return {{.trees = trees}, write_payload(head, BlobEffort::quick)};
}

Error cheap_refusal_of(const Frame& frame) {
  return cheap_refusal([&] { check_block(frame, kGenerous); });
}

TEST_CASE("a false number of nodes, values or bytes of text is refused cheaply") {
  for (const auto& entry : file_of_each_kind()) {
    INFO(entry.first);
    const Frame frame = frames_of(entry.second)[0];
    Budget budget;
    Head head = read_payload(frame.payload, frame.header.trees, budget);
    const auto claim = [&](auto& field) {
      const auto truth = field;
      for (const std::uint32_t size : {kManyNodes - 1, 1U << 27, kMaxNodes}) {
        field = size;
        cheap_refusal_of(block_of(head, frame.header.trees));
      }
      field = truth;
    };
    claim(head.nodes);
    for (Head::ColumnEntry& column : head.columns) claim(column.values);
    if (head.layout) claim(head.layout->text_size);
    cheap_refusal_of(block_of(head, kManyNodes + 1));
  }
}

TEST_CASE("shapes of no bytes are not believed to have millions of nodes") {
  for (const unsigned arity : {kOrdered, kBinary, kMaxArity}) {
    cheap_refusal_of(block_of({arity, kManyNodes, ShapeForm::catalan, {"\0", 1}}));
    // A table's size, that the tree is not empty, and then nothing.
    for (const std::string_view section : {"", "\x40", "\x44", "\x47"}) {
      for (const ShapeForm form : {ShapeForm::modelled, ShapeForm::clades}) {
        cheap_refusal_of(block_of({arity, kManyNodes, form, section}));
      }
    }
  }
  // degrees:0,2,3 and kary:3, with no tree indexed.
  cheap_refusal_of(block_of({kOrdered, kManyNodes, ShapeForm::family, "\x14\x02\x02\x03"}));
  cheap_refusal_of(block_of({3, kManyNodes, ShapeForm::family, "\x13\x03"}));
}

TEST_CASE("shapes of noise are not believed to have millions of nodes") {
  for (std::string section : fuzz::noise(400, 32)) {
    section.resize(1 + static_cast<std::uint8_t>(section.back()) % 32);
    // The code starts with a table's size, which is to be valid.
    section[0] = static_cast<char>(0x40 | (section[0] & 0x1F));
    for (const unsigned arity : {kOrdered, kBinary, kMaxArity}) {
      for (const ShapeForm form : {ShapeForm::modelled, ShapeForm::clades}) {
        cheap_refusal_of(block_of({arity, kManyNodes, form, section}));
      }
    }
  }
}

TEST_CASE("a family's tables are not built for an index that is not there") {
  // btree:2,4 with 10,000 leaves.
  Budget budget{Limits{.work = 1 << 20}};
  CHECK(failure_of([&] {
          read_family_section("\x07\x02\x04\x90\x4E", kOrdered, 1, 15000, budget);
        }) == ErrorKind::corrupt);
}

TEST_CASE("a blob is not believed to be hundreds of megabytes") {
  constexpr std::uint64_t kSize = 1 << 28;
  std::string zstd = "\x28\xB5\x2F\xFD\xA0";
  put_word(zstd, static_cast<std::uint32_t>(kSize));
  zstd.append("\x0B\0\0x", 4);
  std::string sound;
  write_blob(std::string(100, 'a') + "the quick brown fox", BlobEffort::modelled, sound);
  ByteReader stored(sound);
  REQUIRE(stored.varint() % 4 == 2);
  for (const auto& [coding, bytes] : {std::pair(1, zstd), {2, std::string(stored.sized())}}) {
    Frame frame;
    put_varint(frame.payload, kSize * 4 + coding);
    put_sized(frame.payload, bytes);
    CHECK(cheap_refusal_of(frame).kind == ErrorKind::corrupt);
  }
}

TEST_CASE("a blob that does expand vastly is read") {
  const std::string bytes(5 << 20, 'x');
  std::string stored;
  write_blob(bytes, BlobEffort::quick, stored);
  ByteReader in(stored);
  Budget budget;
  CHECK((read_blob(in, budget) == bytes));
}

TEST_CASE("integers are not made before their first byte plane is read") {
  Budget budget(kGenerous);
  ByteReader in({"\x41\0\0", 3});
  cheap_refusal([&] { read_integers(in, 1 << 27, budget); });
}

Block star(std::uint32_t leaves, unsigned arity = kOrdered) {
  Block block;
  Shapes& shapes = block.forest.shapes;
  shapes.arity = arity;
  shapes.child_counts.assign(leaves + 1, arity == kOrdered ? 0 : 1);
  shapes.child_counts.back() = 0;
  if (arity == kOrdered) shapes.child_counts[0] = leaves;
  if (arity != kOrdered) shapes.slots.resize(leaves + 1);
  shapes.end_tree();
  return block;
}

std::optional<ErrorKind> converting(const ForestData& forest, const std::string& format,
                                    const Limits& limits) {
  const std::string file = fuzz::packed({forest, {.modelled = false}});
  MemorySource source(file);
  std::string text;
  StringSink sink(text);
  return failure_of([&] { unwrap(unpack_text(source, sink, {.to = format, .limits = limits})); });
}

TEST_CASE("templates expand only as far as the limits allow, even to no text") {
  Block block = star(2000);
  Column& column = block.forest.columns.emplace_back();
  column.type = Type::int64;
  std::string node;
  TemplateWriter writer(node);
  for (int hole = 0; hole < 2000; ++hole) writer.value(0);
  writer.begin_children();
  writer.end_children(0);
  block.layout.emplace().templates.add(node);
  const auto rendering = [&](const Limits& limits) {
    Budget budget(limits);
    return failure_of([&] { render(block, budget); });
  };
  CHECK(rendering({.work = 1 << 20}) == ErrorKind::over_limit);
  column.append(0, std::int64_t{7});
  block.layout->text_size = 100;
  CHECK(rendering({}) == ErrorKind::corrupt);
  CHECK(rendering({.text_bytes = 99}) == ErrorKind::over_limit);
}

TEST_CASE("a constant column is converted only as far as the limits allow") {
  ForestData forest = star(3000).forest;
  Column& column = forest.columns.emplace_back();
  column.name = "label";
  column.type = Type::bytes;
  for (std::uint32_t node = 0; node <= 3000; ++node) column.append(node, std::string(999, 'x'));
  for (const char* format : {"json", "csv", "newick", "nexus", "brackets", "dot", "svg"}) {
    CHECK(converting(forest, format, {.work = 1 << 20}) == ErrorKind::over_limit);
  }
}

TEST_CASE("shape text with many empty positions is charged for") {
  Limits limits{.memory = 1 << 20};
  CHECK(converting(star(5000, kBinary).forest, "shape", limits) == std::nullopt);
  CHECK(converting(star(5000, kMaxArity).forest, "shape", limits) == ErrorKind::over_limit);
}

TEST_CASE("a report is charged for each time that it names a column") {
  Head head{kOrdered, 1, ShapeForm::catalan, {"\0", 1}};
  std::string section;
  write_recipe({.coding = ValueCoding::lookup, .contexts = {{{column_origin(0)}}}}, section);
  for (std::uint32_t number = 0; number < 200; ++number) {
    head.columns.push_back({number, {{number == 0 ? std::string(20000, 'n') : "c"}}, 0, section});
  }
  const auto describing = [&](std::uint64_t memory) {
    Budget budget{Limits{.memory = memory}};
    return failure_of([&] { describe_block(block_of(head), budget); });
  };
  CHECK(describing(1 << 20) == ErrorKind::over_limit);
  CHECK(describing(1 << 24) == std::nullopt);
}

TEST_CASE("packing warns of a block that its readers will refuse, and writes it all the same") {
  std::vector<std::string> warnings;
  PackOptions options;
  options.on_warning = [&](const Warning& warning) { warnings.push_back(warning.message); };
  options.reader_limits.nodes = 6;
  fuzz::packed(numbered_lines(0, 2), options);
  CHECK(warnings.empty());
  CHECK(text_of(fuzz::packed(numbered_lines(0, 3), options)) == numbered_lines(0, 3));
  REQUIRE(warnings.size() == 1);
  CHECK(warnings[0].starts_with("a block needs more than the limit of 6 nodes"));
}

}  // namespace
}  // namespace treepack
