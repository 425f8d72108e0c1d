#include <gmp.h>

#include <cerrno>
#include <functional>

#include "capi/heap.h"
#include "record/sample_tree.h"
#include "scratch_file.h"
#include "support.h"
#include "treepack/arrow.h"
#include "treepack/family.h"
#include "treepack/file.h"
#include "treepack/pack_text.h"
#include "treepack/stream.h"
#include "treepack/treepack.h"
#include "treepack/unpack_text.h"

namespace treepack {
namespace {

// Runs `work` with each allocation failing in turn: alone, and then with all those after it. The
// standard library does without some, as in a stable sort, so success counts if nothing differs.
void fail_each_allocation(const std::function<std::string()>& work) {
  const std::string expected = work();
  const std::int64_t before = heap::requests;
  work();
  const std::int64_t total = heap::requests - before;
  std::int64_t errors = 0;
  for (std::int64_t turn = 0; turn < 2 * total; ++turn) {
    const std::int64_t live = heap::live_blocks;
    bool as_expected = false;
    {
      heap::first_failure = heap::requests + turn / 2;
      heap::end_of_failures = turn % 2 == 0 ? heap::first_failure + 1 : INT64_MAX;
      const Result<std::string> result = guarded(work);
      heap::end_of_failures = 0;
      as_expected = result ? *result == expected : result.error().kind == ErrorKind::no_memory;
      errors += !result;
      if (!as_expected) MESSAGE((result ? std::string("other output") : result.error().message));
    }
    const std::int64_t leaked = heap::live_blocks - live;
    CAPTURE(turn);
    REQUIRE(as_expected);
    REQUIRE(leaked == 0);
  }
  CHECK(errors > total);
}

std::string packed(std::string_view text, const PackOptions& options) {
  MemorySource source(text);
  std::string bytes;
  StringSink sink(bytes);
  unwrap(pack_text(source, sink, options));
  return bytes;
}

std::string unpacked(std::string_view bytes, const UnpackOptions& options = {}) {
  MemorySource source(bytes);
  std::string text;
  StringSink sink(text);
  unwrap(unpack_text(source, sink, options));
  return text;
}

PackOptions indexed() {
  PackOptions options;
  options.modelled = false;
  return options;
}

constexpr std::string_view kNewick =
    "((oak:1.5,elm:2)0.9:1[&rate=3],ash:4e-2);\n(elm,(oak,ash));\n";

TEST_CASE("a codec and an adapter allocate nothing up to 2,048 nodes, and neither does GMP") {
  static int gmp_calls = 0;
  const auto check_arity = []<unsigned kArity>() {
    std::mt19937_64 random(1);
    auto adapter =
        unwrap(NodeAdapter<LinkedAccess<kArity>>::create(LinkedAccess<kArity>::schema()));
    Schema schema = LinkedAccess<kArity>::schema();
    schema.checksum = true;
    schema.columns[0].sorted = kArity == kBinary;
    RecordCodec codec = unwrap(RecordCodec::create(schema));
    for (const std::uint32_t nodes : {0, 1, 64, 65, 1000, 2048}) {
      const SampleTree tree(schema, nodes, random);
      const std::string plain = record_of(adapter.codec(), tree.arrays(), tree.value_bytes);
      LinkedNode* root = nullptr;
      unwrap(adapter.decode(plain, root));
      std::string buffer(codec.size_bound(nodes, tree.value_bytes), '\0');

      const std::int64_t before = heap::requests;
      const std::string_view record(buffer.data(), unwrap(codec.encode(tree.arrays(), buffer)));
      const bool all_worked = codec.decode(record) && codec.decode_shape(record) &&
                              codec.decode_column(record, 2) && adapter.encode(root, buffer);
      const std::int64_t allocations = heap::requests - before;
      CHECK(all_worked);
      CHECK(allocations == 0);
    }
  };
  mp_set_memory_functions([](std::size_t size) { return ++gmp_calls, std::malloc(size); }, nullptr,
                          nullptr);
  check_arity.operator()<kBinary>();
  check_arity.operator()<kOrdered>();
  mp_set_memory_functions(nullptr, nullptr, nullptr);
  CHECK(gmp_calls == 0);
}

TEST_CASE("dictionaries, and reading as another schema, allocate nothing up to 2,048 nodes") {
  std::mt19937_64 random(1);
  const Schema schema = with_random_dictionaries(
      {kOrdered, {{"name", Type::bytes, Scope::node, true}, {"weight", Type::float32}}}, random,
      16);
  REQUIRE_FALSE(schema.columns[0].dictionary.empty());
  const Schema wanted{kOrdered,
                      {{"weight", Type::float64},
                       {"new", Type::int64, Scope::node, true},
                       {"name", Type::bytes, Scope::node, true}}};
  RecordCodec codec = unwrap(RecordCodec::create(schema));
  RecordCodec reader = unwrap(RecordCodec::for_reading(schema, wanted));
  for (const std::uint32_t nodes : {0, 1, 100, 2048}) {
    const SampleTree tree(schema, nodes, random, 16);
    std::string buffer(codec.size_bound(nodes, tree.value_bytes), '\0');
    const std::int64_t before = heap::requests;
    const std::string_view record(buffer.data(), unwrap(codec.encode(tree.arrays(), buffer)));
    const bool all_worked =
        codec.decode(record) && reader.decode(record) && reader.decode_column(record, 0);
    const std::int64_t allocations = heap::requests - before;
    CHECK(all_worked);
    CHECK(allocations == 0);
  }
}

TEST_CASE("each allocation fails in turn: inferring and training a schema") {
  ForestBuilder builder;
  builder.add_column("name", Type::bytes);
  builder.add_column("name", Type::int64);
  for (const Value& name : {Value(std::string_view("oak")), Value(std::int64_t{7})}) {
    builder.open_node();
    builder.set(name.index() == Value(std::int64_t{}).index(), name);
    builder.close_node();
    builder.end_tree();
  }
  const Forest forests[] = {unwrap(builder.finish())};
  fail_each_allocation([&] {
    const Schema schema = unwrap(train_dictionaries(unwrap(infer_schema(forests)), forests));
    std::string record(64, '\0');
    record.resize(
        unwrap(unwrap(RecordCodec::create(schema)).encode_by_name(forests[0], 1, record)));
    unwrap(unwrap(RecordCodec::for_reading(schema, {})).decode(record));
    return record;
  });
}

TEST_CASE("each allocation fails in turn: records") {
  using Access = LinkedAccess<kBinary>;
  std::mt19937_64 random(2);
  const SampleTree small(Access::schema(), 9, random);
  std::vector<LinkedNode> path(3000);
  for (std::size_t node = 1; node < path.size(); ++node) path[node - 1].children = {&path[node]};
  fail_each_allocation([&] {
    const Schema schema = unwrap(decode_schema(unwrap(encode_schema(Access::schema()))));
    auto adapter = unwrap(NodeAdapter<Access>::create(schema));
    std::string record = record_of(adapter.codec(), small.arrays(), small.value_bytes);
    unwrap(adapter.codec().encode(unwrap(adapter.codec().decode_forest(record)), 0, record));
    record.resize(adapter.codec().size_bound(path.size()));
    record.resize(unwrap(adapter.encode(path.data(), record)));
    return record;
  });
}

TEST_CASE("each allocation fails in turn: building, writing and reading a stream") {
  for (const WriteOptions& options :
       {WriteOptions{}, WriteOptions{.modelled = false, .family = "avl"}}) {
    fail_each_allocation([&] {
      ForestBuilder builder(kBinary);
      const std::size_t name = builder.add_column("a name too long to fit in place", Type::bytes);
      builder.open_node();
      builder.open_node(1);
      builder.set(name, "leaf");
      builder.close_node();
      builder.set(name, "root");
      builder.close_node();
      builder.end_tree();
      std::string file;
      StringSink sink(file);
      Writer writer = unwrap(Writer::create(sink, options));
      unwrap(writer.write(unwrap(builder.finish())));
      unwrap(writer.finish());
      MemorySource source(file);
      Reader reader = unwrap(Reader::create(source));
      while (unwrap(reader.next())) continue;
      return file;
    });
  }
}

TEST_CASE("each allocation fails in turn: packing text") {
  for (const std::string_view text :
       {kNewick, std::string_view(R"({"name":"a","children":[{"name":"b","size":[1,2]}]})"),
        std::string_view("id,parent,size\na,,1\nb,a,2\n"),
        std::string_view("(S (NP it) (VP is))\n"),
        std::string_view("#NEXUS\nbegin trees;\ntree one = (a,b);\nend;\n")}) {
    CAPTURE(text);
    fail_each_allocation([&] { return packed(text, indexed()); });
  }
  fail_each_allocation([&] { return packed(kNewick, {}); });
  PackOptions threaded = indexed();
  threaded.threads = 2;
  threaded.block_size = 1;
  fail_each_allocation([&] { return packed("(a,b);\n(c,d);\n", threaded); });
}

TEST_CASE("each allocation fails in turn: unpacking and converting") {
  const std::string bytes = packed(kNewick, {});
  fail_each_allocation([&] { return unpacked(bytes); });
  for (const char* format : {"nexus", "json", "csv"}) {
    fail_each_allocation([&] { return unpacked(bytes, {.to = format}); });
  }
}

TEST_CASE("each allocation fails in turn: tables") {
  const std::string bytes = packed(std::string(kNewick) + "(a[&range={1,2}]);", indexed());
  fail_each_allocation([&] {
    const TableReader reader = unwrap(TableReader::open(std::make_shared<MemorySource>(bytes)));
    std::string text;
    StringSink sink(text);
    unwrap(unwrap(reader.block_of(0)).convert(1, sink, {.to = "newick"}));

    ArrowArrayStream stream;
    unwrap(export_stream(unwrap(reader.scan()), stream));
    ArrowSchema schema{};
    ArrowArray batch{};
    int code = stream.get_schema(&stream, &schema);
    if (code == 0) code = stream.get_next(&stream, &batch);
    if (schema.release != nullptr) schema.release(&schema);
    if (batch.release != nullptr) batch.release(&batch);
    stream.release(&stream);
    if (code == ENOMEM) throw std::bad_alloc();
    return text + std::to_string(batch.length);
  });
}

TEST_CASE("each allocation fails in turn: shapes and families") {
  fail_each_allocation([] {
    Family family = unwrap(Family::named("red-black"));
    const Forest tree = unwrap(family.random(6, 1, 1));
    const ShapeIndex index = unwrap(rank_shape(tree, 0, Order::split));
    const Forest back = unwrap(unrank_shape(kBinary, 6, index.words, Order::split));
    return unwrap(shape_to_text(back, 0)) + unwrap(family.count(6));
  });
}

template <class Handle>
using Owned = std::unique_ptr<Handle, void (*)(Handle*)>;

void succeed(treepack_status status) {
  if (status != TREEPACK_OK) throw Failure(Error{static_cast<ErrorKind>(status), "from C"});
}

template <class Handle, class Make, class... Arguments>
Owned<Handle> made(void (*free)(Handle*), Make make, Arguments... arguments) {
  Handle* handle = nullptr;
  succeed(make(arguments..., &handle));
  return {handle, free};
}

TEST_CASE("each allocation fails in turn: reopening, appending and fetching through C") {
  const ScratchFile file;
  const std::string whole = packed(kNewick, indexed());
  const std::string torn = whole + whole.substr(0, whole.size() - 3);
  fail_each_allocation([&] {
    std::FILE* out = std::fopen(file.path(), "wb");
    std::fwrite(torn.data(), 1, torn.size(), out);
    std::fclose(out);
    const Owned<treepack_context> owner(treepack_context_new(), treepack_context_free);
    treepack_context* context = owner.get();
    if (context == nullptr) throw std::bad_alloc();
    const treepack_column_spec spec{"key", TREEPACK_INT64, 0, 0};
    const auto schema = made(treepack_schema_free, treepack_schema_new, context, 0, &spec, 1, 0);
    made(treepack_codec_free, treepack_codec_new, context, schema.get());

    const std::uint32_t counts[] = {1, 0};
    const std::int64_t keys[] = {4, 5};
    const treepack_column column{keys, nullptr};
    const treepack_tree tree{2, counts, nullptr, &column};
    const auto log =
        made(treepack_appender_free, treepack_appender_open, context, file.path(), 0, 0);
    succeed(treepack_append(context, log.get(), schema.get(), &tree));
    succeed(treepack_sync(context, log.get()));

    const auto reader = made(treepack_reader_free, treepack_reader_open, context, file.path(), 0);
    const auto forest = made(treepack_forest_free, treepack_read_tree, context, reader.get(), 3);
    made(treepack_schema_free, treepack_forest_schema, context, forest.get());
    return std::to_string(treepack_reader_tree_count(reader.get()));
  });
}

}  // namespace
}  // namespace treepack
