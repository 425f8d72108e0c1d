#include <string>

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

}  // namespace
