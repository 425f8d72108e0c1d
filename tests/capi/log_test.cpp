#include <string>
#include <utility>

#include "numbered_trees.h"
#include "scratch_file.h"
#include "treepack/treepack.h"

namespace {

struct Logging {
  ~Logging() {
    treepack_metadata_free(metadata);
    treepack_reader_free(reader);
    treepack_appender_free(log);
    treepack_context_free(context);
  }

  void open_log(unsigned flags) {
    REQUIRE(treepack_appender_open(context, file.path(), flags, 0, &log) == TREEPACK_OK);
  }
  void open_reader() {
    treepack_reader_free(reader);
    REQUIRE(treepack_reader_open(context, file.path(), 0, &reader) == TREEPACK_OK);
  }

  void append_lone_node(const char* column_name) {
    const treepack_column_spec spec{column_name, TREEPACK_INT64, 0, 0};
    treepack_schema* schema = nullptr;
    REQUIRE(treepack_schema_new(context, TREEPACK_ORDERED, &spec, 1, 0, &schema) == TREEPACK_OK);
    const std::uint32_t children = 0;
    const std::int64_t value = 7;
    const treepack_column column{&value, nullptr};
    const treepack_tree tree{1, &children, nullptr, &column};
    CHECK(treepack_append(context, log, schema, &tree) == TREEPACK_OK);
    treepack_schema_free(schema);
  }

  treepack::ScratchFile file;
  treepack_context* context = treepack_context_new();
  treepack_appender* log = nullptr;
  treepack_reader* reader = nullptr;
  treepack_metadata* metadata = nullptr;
};

std::string text_or_absent(treepack_bytes bytes) {
  return bytes.data != nullptr ? std::string(bytes.data, bytes.size) : "absent";
}

TEST_CASE_FIXTURE(Logging, "metadata is set, listed and looked up") {
  open_log(0);
  CHECK(treepack_set_metadata(context, log, "owner", 5, "ash", 3) == TREEPACK_OK);
  CHECK(treepack_sync(context, log) == TREEPACK_OK);
  CHECK(treepack_set_metadata(context, log, "owner", 5, "yew", 3) == TREEPACK_OK);
  CHECK(treepack_set_metadata(context, log, "empty", 5, nullptr, 0) == TREEPACK_OK);
  CHECK(treepack_set_metadata(context, log, nullptr, 1, "", 0) == TREEPACK_MISUSE);
  CHECK(treepack_sync(context, log) == TREEPACK_OK);

  open_reader();
  REQUIRE(treepack_read_metadata(context, reader, &metadata) == TREEPACK_OK);
  CHECK(text_or_absent(treepack_metadata_key(metadata, 0)) == "empty");
  CHECK(text_or_absent(treepack_metadata_key(metadata, 1)) == "owner");
  CHECK(text_or_absent(treepack_metadata_key(metadata, 2)) == "absent");
  CHECK(text_or_absent(treepack_metadata_value(metadata, "owner", 5)) == "yew");
  CHECK(text_or_absent(treepack_metadata_value(metadata, "empty", 5)).empty());
  CHECK(text_or_absent(treepack_metadata_value(metadata, "own", 3)) == "absent");
  CHECK(text_or_absent(treepack_metadata_value(nullptr, "owner", 5)) == "absent");
}

TEST_CASE_FIXTURE(Logging, "a flag lets trees of different columns share a block") {
  open_log(TREEPACK_MIX_COLUMNS);
  for (const char* name : {"a", "b", "a"}) append_lone_node(name);
  CHECK(treepack_sync(context, log) == TREEPACK_OK);
  open_reader();
  CHECK(treepack_reader_tree_count(reader) == 3);
  CHECK(treepack_reader_block_count(reader) == 1);
}

TEST_CASE_FIXTURE(Logging, "a log is repacked once its appender has gone") {
  open_log(0);
  for (const char* name : {"a", "a", "b"}) {
    append_lone_node(name);
    CHECK(treepack_sync(context, log) == TREEPACK_OK);
  }
  CHECK(treepack_repack_file(context, file.path(), 0, 0) == TREEPACK_IO);
  CHECK(treepack_repack_file(context, nullptr, 0, 0) == TREEPACK_MISUSE);
  treepack_appender_free(std::exchange(log, nullptr));

  const auto blocks_after = [&](unsigned flags, std::uint64_t block_size) {
    REQUIRE(treepack_repack_file(context, file.path(), flags, block_size) == TREEPACK_OK);
    open_reader();
    return treepack_reader_block_count(reader);
  };
  CHECK(blocks_after(TREEPACK_MODELLED, 0) == 2);
  CHECK(blocks_after(TREEPACK_MIX_COLUMNS, 0) == 1);
  CHECK(blocks_after(0, 1) == 3);
}

TEST_CASE_FIXTURE(Logging, "bytes are repacked") {
  const std::string packed = treepack::ten_blocks();
  std::string copy;
  const treepack_write keep = [](void* kept, const void* bytes, std::size_t size) {
    static_cast<std::string*>(kept)->append(static_cast<const char*>(bytes), size);
    return 0;
  };
  CHECK(treepack_repack(context, packed.data(), packed.size(), 0, 0, keep, &copy) == TREEPACK_OK);
  CHECK(copy == treepack::packed_text(treepack::twenty_trees(), {{.modelled = false}}));
  CHECK(treepack_repack(context, packed.data(), 40, 0, 0, keep, &copy) == TREEPACK_TRUNCATED);
}

}  // namespace
