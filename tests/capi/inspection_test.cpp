#include <cerrno>
#include <string>
#include <vector>

#include "numbered_trees.h"
#include "treepack/treepack.h"

namespace {

struct Inspecting {
  ~Inspecting() {
    treepack_description_free(description);
    treepack_recovery_free(recovery);
    treepack_context_free(context);
  }

  treepack_status verify() const { return treepack_verify(context, file.data(), file.size()); }
  treepack_status recover(treepack_write write) {
    return treepack_recover(context, file.data(), file.size(), write, &copy, &recovery);
  }

  std::string file = treepack::ten_blocks();
  std::string copy;
  treepack_context* context = treepack_context_new();
  treepack_description* description = nullptr;
  treepack_recovery* recovery = nullptr;
};

int keep_copy(void* copy, const void* bytes, std::size_t size) {
  *static_cast<std::string*>(copy) += std::string_view(static_cast<const char*>(bytes), size);
  return 0;
}

TEST_CASE_FIXTURE(Inspecting, "a file is described") {
  REQUIRE(treepack_describe(context, file.data(), file.size(), &description) == TREEPACK_OK);
  const auto count = [&](int what) { return treepack_description_count(description, what); };
  CHECK(count(TREEPACK_COUNT_TREES) == 20);
  CHECK(count(TREEPACK_COUNT_NODES) == 60);
  CHECK(count(TREEPACK_COUNT_BLOCKS) == 10);
  CHECK(count(TREEPACK_COUNT_COLUMNS) == 1);
  CHECK(count(TREEPACK_COUNT_TEXT_BYTES) == 220);
  CHECK(count(999) == 0);
  CHECK(std::string(treepack_description_dialect(description, 0)) == "newick");
  CHECK(!treepack_description_dialect(description, 1));

  treepack_column_spec spec{};
  std::uint64_t values = 0;
  std::uint64_t bytes = 0;
  REQUIRE(treepack_description_column(context, description, 0, &spec, &values, &bytes) ==
          TREEPACK_OK);
  CHECK((std::string(spec.name) == "label" && spec.type == TREEPACK_BYTES && values == 40));
  CHECK(bytes + count(TREEPACK_COUNT_SHAPE_BYTES) + count(TREEPACK_COUNT_LAYOUT_BYTES) +
            count(TREEPACK_COUNT_CONTAINER_BYTES) ==
        file.size());
  CHECK(treepack_description_column(context, description, 1, &spec, &values, &bytes) ==
        TREEPACK_MISUSE);
}

TEST_CASE_FIXTURE(Inspecting, "damage is found, and what is intact is recovered") {
  CHECK(verify() == TREEPACK_OK);
  file[30] ^= 1;
  CHECK(verify() == TREEPACK_CORRUPT);
  CHECK(recover([](void*, const void*, std::size_t) { return ENOSPC; }) == TREEPACK_IO);
  CHECK(!recovery);

  REQUIRE(recover(keep_copy) == TREEPACK_OK);
  CHECK(treepack_recovery_count(recovery, TREEPACK_RECOVERY_TREES) == 18);
  CHECK(treepack_recovery_count(recovery, TREEPACK_RECOVERY_LOSSES) == 1);
  CHECK(treepack_recovery_count(recovery, TREEPACK_RECOVERY_FOUND_DAMAGE) == 1);
  CHECK(treepack_recovery_count(recovery, TREEPACK_RECOVERY_UNCHECKED_BLOCKS) == 0);
  int kind = -1;
  std::uint64_t first = 9;
  std::uint64_t trees = 9;
  REQUIRE(treepack_recovery_loss(context, recovery, 0, &kind, &first, &trees) == TREEPACK_OK);
  CHECK((kind == TREEPACK_LOSS_TREES && first == 0 && trees == 2));
  CHECK(treepack_recovery_loss(context, recovery, 1, &kind, &first, &trees) == TREEPACK_MISUSE);
  CHECK(treepack_verify(context, copy.data(), copy.size()) == TREEPACK_OK);
}

TEST_CASE_FIXTURE(Inspecting, "inspection obeys the context's limits, and refuses null pointers") {
  CHECK(treepack_verify(context, nullptr, 1) == TREEPACK_MISUSE);
  CHECK(treepack_describe(context, file.data(), file.size(), nullptr) == TREEPACK_MISUSE);
  CHECK(recover(nullptr) == TREEPACK_MISUSE);
  CHECK(treepack_description_count(nullptr, TREEPACK_COUNT_TREES) == 0);
  CHECK(treepack_recovery_count(nullptr, TREEPACK_RECOVERY_TREES) == 0);

  treepack_set_limit(context, TREEPACK_LIMIT_NODES, 5);
  CHECK(verify() == TREEPACK_OVER_LIMIT);
  CHECK(treepack_describe(context, file.data(), file.size(), &description) == TREEPACK_OVER_LIMIT);
  REQUIRE(recover(keep_copy) == TREEPACK_OK);
  CHECK(treepack_recovery_count(recovery, TREEPACK_RECOVERY_UNCHECKED_BLOCKS) == 10);
}

TEST_CASE_FIXTURE(Inspecting, "a context's callback watches each call afresh, and cancels it") {
  using Totals = std::vector<std::uint64_t>;
  Totals totals;
  const auto stop_at_four = [](void* user, std::uint64_t trees, std::uint64_t bytes) {
    static_cast<Totals*>(user)->push_back(trees);
    return trees >= 4 && bytes > 0 ? 1 : 0;
  };
  REQUIRE(treepack_set_progress(context, stop_at_four, &totals) == TREEPACK_OK);
  CHECK(verify() == TREEPACK_CANCELLED);
  CHECK(treepack_unpack_text(context, file.data(), file.size(), nullptr, keep_copy, &copy) ==
        TREEPACK_CANCELLED);
  REQUIRE(treepack_set_progress(context, nullptr, nullptr) == TREEPACK_OK);
  CHECK(verify() == TREEPACK_OK);
  CHECK((totals == Totals{2, 4, 2, 4}));
}

}  // namespace
