#include <cerrno>
#include <cstring>
#include <memory>
#include <string>

#include "scratch_file.h"
#include "treepack/treepack.h"

namespace {

// An ordered tree: a root with two leaves, of which one has a name.
constexpr std::uint32_t kCounts[] = {2, 0, 0};
constexpr treepack_bytes kNames[] = {{}, {"oak", 3}, {}};
constexpr std::uint8_t kNamed[] = {0, 1, 0};
constexpr treepack_decimal kPrice{150, -2};
constexpr treepack_column kColumns[] = {{kNames, kNamed}, {&kPrice, nullptr}};
constexpr treepack_tree kTree{3, kCounts, nullptr, kColumns};
constexpr treepack_column_spec kSpecs[] = {{"name", TREEPACK_BYTES, TREEPACK_NULLABLE, 0},
                                           {"price", TREEPACK_DECIMAL, TREEPACK_PER_TREE, 0}};

struct Handles {
  Handles() {
    REQUIRE(treepack_schema_new(context, TREEPACK_ORDERED, kSpecs, 2, 0, &schema) == TREEPACK_OK);
  }
  ~Handles() {
    treepack_appender_free(appender);
    treepack_forest_free(forest);
    treepack_reader_free(reader);
    treepack_codec_free(codec);
    treepack_schema_free(schema);
    treepack_context_free(context);
  }

  std::string message() const { return treepack_message(context); }

  treepack_context* context = treepack_context_new();
  treepack_schema* schema = nullptr;
  treepack_codec* codec = nullptr;
  treepack_reader* reader = nullptr;
  treepack_forest* forest = nullptr;
  treepack_appender* appender = nullptr;
};

int append_to_string(void* user, const void* bytes, std::size_t size) {
  static_cast<std::string*>(user)->append(static_cast<const char*>(bytes), size);
  return 0;
}

TEST_CASE_FIXTURE(Handles, "a schema is stored, and describes itself") {
  std::size_t size = 0;
  REQUIRE(treepack_schema_encode(context, schema, nullptr, 0, &size) == TREEPACK_BUFFER_TOO_SMALL);
  std::string stored(size, '\0');
  REQUIRE(treepack_schema_encode(context, schema, stored.data(), size, &size) == TREEPACK_OK);
  CHECK(message().empty());
  treepack_schema_free(schema);
  CHECK(treepack_schema_decode(context, stored.data(), size - 1, &schema) == TREEPACK_CORRUPT);
  CHECK(schema == nullptr);
  REQUIRE(treepack_schema_decode(context, stored.data(), size, &schema) == TREEPACK_OK);
  CHECK(treepack_schema_arity(schema) == TREEPACK_ORDERED);
  CHECK(treepack_schema_flags(schema) == 0);
  CHECK(treepack_schema_column_count(schema) == 2);
  treepack_column_spec spec;
  REQUIRE(treepack_schema_column(context, schema, 1, &spec) == TREEPACK_OK);
  CHECK(std::string(spec.name) == "price");
  CHECK(spec.flags == TREEPACK_PER_TREE);
  CHECK(treepack_schema_column(context, schema, 2, &spec) == TREEPACK_MISUSE);
}

TEST_CASE_FIXTURE(Handles, "a record is read whole and by part, within the context's limits") {
  REQUIRE(treepack_codec_new(context, schema, &codec) == TREEPACK_OK);
  std::size_t size = 0;
  REQUIRE(treepack_record_encode(context, codec, &kTree, nullptr, 0, &size) ==
          TREEPACK_BUFFER_TOO_SMALL);
  CHECK(size <= treepack_record_bound(codec, 3, 3));
  std::string record(size, '\0');
  REQUIRE(treepack_record_encode(context, codec, &kTree, record.data(), size, &size) ==
          TREEPACK_OK);

  treepack_tree tree;
  REQUIRE(treepack_record_decode(context, codec, record.data(), size, &tree) == TREEPACK_OK);
  CHECK(std::memcmp(tree.columns[0].present, kNamed, 3) == 0);
  const treepack_bytes name = static_cast<const treepack_bytes*>(tree.columns[0].values)[1];
  CHECK(std::string(name.data, name.size) == "oak");
  REQUIRE(treepack_record_shape(context, codec, record.data(), size, &tree) == TREEPACK_OK);
  CHECK(std::memcmp(tree.child_counts, kCounts, sizeof kCounts) == 0);
  treepack_column price;
  REQUIRE(treepack_record_column(context, codec, record.data(), size, 1, &price) == TREEPACK_OK);
  CHECK(static_cast<const treepack_decimal*>(price.values)->exponent == -2);
  std::size_t nodes = 0;
  CHECK(treepack_record_nodes(context, codec, record.data(), size, &nodes) == TREEPACK_OK);
  CHECK(nodes == 3);

  treepack_codec_free(codec);
  REQUIRE(treepack_set_limit(context, TREEPACK_LIMIT_NODES, 2) == TREEPACK_OK);
  REQUIRE(treepack_codec_new(context, schema, &codec) == TREEPACK_OK);
  CHECK(treepack_record_decode(context, codec, record.data(), size, &tree) == TREEPACK_OVER_LIMIT);
  CHECK(message() == "needs more than the limit of 2 nodes");
}

TEST_CASE_FIXTURE(Handles,
                  "a schema is inferred, trained and changed, and old records still read") {
  using OwnedSchema = std::unique_ptr<treepack_schema, void (*)(treepack_schema*)>;
  treepack_schema* made = nullptr;
  const auto own = [&](treepack_status status) {
    REQUIRE(status == TREEPACK_OK);
    return OwnedSchema(made, treepack_schema_free);
  };
  REQUIRE(treepack_forest_new(context, schema, &kTree, &forest) == TREEPACK_OK);
  const treepack_forest* const samples[] = {forest, forest, forest, forest};
  const auto record_under = [&](const OwnedSchema& chosen) {
    treepack_codec_free(codec);
    REQUIRE(treepack_codec_new(context, chosen.get(), &codec) == TREEPACK_OK);
    std::size_t size = 0;
    REQUIRE(treepack_record_encode_by_name(context, codec, forest, 0, nullptr, 0, &size) ==
            TREEPACK_BUFFER_TOO_SMALL);
    std::string record(size, '\0');
    REQUIRE(treepack_record_encode_by_name(context, codec, forest, 0, record.data(), size, &size) ==
            TREEPACK_OK);
    return record;
  };
  const OwnedSchema plain =
      own(treepack_schema_infer(context, samples, 1, TREEPACK_NATURAL_SHAPES, &made));
  const OwnedSchema trained =
      own(treepack_schema_train(context, plain.get(), samples, 4, 65536, &made));
  CHECK(treepack_schema_flags(trained.get()) == TREEPACK_NATURAL_SHAPES);
  const std::string record = record_under(trained);
  CHECK(record.size() < record_under(plain).size());

  const treepack_column_spec specs[] = {
      {"price", TREEPACK_DECIMAL, TREEPACK_PER_TREE | TREEPACK_NULLABLE, 0},
      {"age", TREEPACK_INT64, TREEPACK_NULLABLE, 0},
      kSpecs[0]};
  const OwnedSchema changed =
      own(treepack_schema_new(context, TREEPACK_ORDERED, specs, 3, 0, &made));
  const OwnedSchema heir =
      own(treepack_schema_inherit(context, changed.get(), trained.get(), &made));
  CHECK(record_under(heir).size() < record_under(changed).size());

  treepack_codec_free(codec);
  CHECK(treepack_codec_for_reading(context, trained.get(), schema, &codec) == TREEPACK_MISUSE);
  CHECK(message() == "column 'price' was nullable, and must stay so");
  REQUIRE(treepack_codec_for_reading(context, trained.get(), heir.get(), &codec) == TREEPACK_OK);
  treepack_tree tree;
  REQUIRE(treepack_record_decode(context, codec, record.data(), record.size(), &tree) ==
          TREEPACK_OK);
  CHECK(static_cast<const treepack_decimal*>(tree.columns[0].values)->digits == 150);
  CHECK(std::memcmp(tree.columns[1].present, "\0\0", 3) == 0);
  const treepack_bytes name = static_cast<const treepack_bytes*>(tree.columns[2].values)[1];
  CHECK(std::string(name.data, name.size) == "oak");
  CHECK(treepack_schema_train(context, schema, nullptr, 1, 100, &made) == TREEPACK_MISUSE);
}

TEST_CASE_FIXTURE(Handles, "null pointers and unknown codes are misuse") {
  REQUIRE(treepack_codec_new(context, schema, &codec) == TREEPACK_OK);
  std::size_t size = 0;
  treepack_tree tree;
  treepack_schema* other = nullptr;
  const treepack_tree no_columns{3, kCounts, nullptr, nullptr};
  const treepack_column_spec bad_specs[] = {{nullptr, 0, 0, 0}, {"a", 263, 0, 0}, {"a", 0, 8, 0}};
  for (const treepack_status status : {
           treepack_codec_new(nullptr, schema, nullptr),
           treepack_codec_new(context, schema, nullptr),
           treepack_set_limit(context, 6, 0),
           treepack_schema_new(context, 0, nullptr, 1, 0, &other),
           treepack_schema_new(context, 0, bad_specs, 1, 0, &other),
           treepack_schema_new(context, 0, bad_specs + 1, 1, 0, &other),
           treepack_schema_new(context, 0, bad_specs + 2, 1, 0, &other),
           treepack_record_encode(context, codec, &no_columns, nullptr, 0, &size),
           treepack_record_encode(context, codec, &kTree, nullptr, 9, &size),
           treepack_record_decode(context, codec, nullptr, 1, &tree),
           treepack_record_decode(context, nullptr, "", 1, &tree),
           treepack_reader_open(context, nullptr, 0, &reader),
           treepack_reader_open_source(context, nullptr, nullptr, 0, 0, &reader),
           treepack_read_tree(context, nullptr, 0, &forest),
           treepack_sync(context, nullptr),
           treepack_pack_text(context, "(a);", 4, nullptr, 0, nullptr, nullptr),
       }) {
    CHECK(status == TREEPACK_MISUSE);
  }
  CHECK(std::string(treepack_status_name(TREEPACK_MISUSE)) == "misuse");
  CHECK(std::string(treepack_status_name(-1)) == "unknown status");
}

TEST_CASE_FIXTURE(Handles, "appended trees are fetched with their links and values") {
  const treepack::ScratchFile file;
  REQUIRE(treepack_appender_open(context, file.path(), 0, 0, &appender) == TREEPACK_OK);
  treepack_appender* second = nullptr;
  CHECK(treepack_appender_open(context, file.path(), 0, 0, &second) == TREEPACK_IO);
  const treepack_tree cut_short{2, kCounts, nullptr, kColumns};
  CHECK(treepack_append(context, appender, schema, &cut_short) == TREEPACK_MISUSE);
  REQUIRE(treepack_append(context, appender, schema, &kTree) == TREEPACK_OK);
  REQUIRE(treepack_sync(context, appender) == TREEPACK_OK);

  REQUIRE(treepack_reader_open(context, file.path(), 0, &reader) == TREEPACK_OK);
  REQUIRE(treepack_read_block(context, reader, 0, &forest) == TREEPACK_OK);
  treepack_node node;
  REQUIRE(treepack_forest_node(context, forest, 1, &node) == TREEPACK_OK);
  CHECK(node.parent == treepack_forest_root(forest, 0));
  CHECK(node.next_sibling == 2);
  CHECK(node.first_child == TREEPACK_NO_NODE);
  treepack_value value;
  REQUIRE(treepack_forest_value(context, forest, 0, 2, 0, &value) == TREEPACK_OK);
  CHECK(value.present == 0);
  REQUIRE(treepack_forest_value(context, forest, 1, 0, 0, &value) == TREEPACK_OK);
  CHECK(value.as.decimal.digits == 150);
  CHECK(treepack_forest_value(context, forest, 0, 3, 0, &value) == TREEPACK_MISUSE);
  CHECK(treepack_append_forest(context, appender, forest) == TREEPACK_OK);
  CHECK(treepack_appender_tree_count(appender) == 2);
}

TEST_CASE_FIXTURE(Handles, "text and files pass through the host's callbacks") {
  const std::string text = "(a,b);\n(c,(d,e));\n";
  std::string packed;
  REQUIRE(treepack_pack_text(context, text.data(), text.size(), nullptr, TREEPACK_MODELLED,
                             append_to_string, &packed) == TREEPACK_OK);
  std::string back;
  CHECK(treepack_unpack_text(context, packed.data(), packed.size(), nullptr, append_to_string,
                             &back) == TREEPACK_OK);
  CHECK(back == text);
  CHECK(treepack_pack_text(context, "(a,b));", 7, "newick", 0, append_to_string, &back) ==
        TREEPACK_SYNTAX);
  CHECK(message().starts_with("line 1, column 6: "));
  const auto full_disk = [](void*, const void*, std::size_t) { return ENOSPC; };
  CHECK(treepack_pack_text(context, "(a);", 4, nullptr, 0, full_disk, nullptr) == TREEPACK_IO);
  CHECK(message() == std::strerror(ENOSPC));

  const auto read_at = [](void* user, std::uint64_t offset, void* buffer, std::size_t size) {
    static_cast<std::string*>(user)->copy(static_cast<char*>(buffer), size, offset);
    return 0;
  };
  CHECK(treepack_reader_open_memory(context, packed.data(), packed.size() - 1, 0, &reader) ==
        TREEPACK_TRUNCATED);
  REQUIRE(treepack_reader_open_source(context, read_at, &packed, packed.size(), 0, &reader) ==
          TREEPACK_OK);
  std::size_t first = 9;
  std::size_t last = 9;
  treepack_block block;
  REQUIRE(treepack_reader_blocks_in(context, reader, 0, 11, &first, &last) == TREEPACK_OK);
  CHECK(last == treepack_reader_block_count(reader));
  REQUIRE(treepack_reader_block_info(context, reader, first, &block) == TREEPACK_OK);
  CHECK(block.trees == 2);
  REQUIRE(treepack_read_tree(context, reader, 1, &forest) == TREEPACK_OK);
  CHECK(treepack_forest_node_count(forest) == 5);
}

TEST_CASE_FIXTURE(Handles, "the elements of lists can be told apart") {
  const std::string text = R"({"short":[10,[20,21]],"long":[0,1,2,3,4,5,6,7,8,9]})";
  std::string packed;
  REQUIRE(treepack_pack_text(context, text.data(), text.size(), "json", 0, append_to_string,
                             &packed) == TREEPACK_OK);
  REQUIRE(treepack_reader_open_memory(context, packed.data(), packed.size(), 0, &reader) ==
          TREEPACK_OK);
  REQUIRE(treepack_read_tree(context, reader, 0, &forest) == TREEPACK_OK);
  std::string found;
  const std::uint32_t* path = nullptr;
  std::size_t depth = 0;
  int is_list = 0;
  for (std::size_t column = 0;
       treepack_forest_path(context, forest, column, &path, &depth, &is_list) == TREEPACK_OK;
       ++column) {
    for (std::size_t level = 0; level < depth; ++level) found += std::to_string(path[level]);
    treepack_value value;
    REQUIRE(treepack_forest_value(context, forest, column, 0, is_list != 0 ? 9 : 0, &value) ==
            TREEPACK_OK);
    found += "=" + std::to_string(value.as.int64) + " ";
  }
  CHECK(found == "0=10 10=20 11=21 =9 ");
}

}  // namespace
