#include "base/progress.h"

#include <atomic>
#include <map>
#include <thread>
#include <vector>

#include "base/budget.h"
#include "base/pipeline.h"
#include "numbered_trees.h"
#include "treepack/file.h"
#include "treepack/inspect.h"
#include "treepack/shape.h"
#include "treepack/stream.h"
#include "treepack/unpack_text.h"

namespace treepack {
namespace {

// Each goes through `ten_blocks()`, or its text, on so many threads.
struct LongCall {
  bool reads_text;
  void (*run)(MemorySource& input, Sink& output, unsigned threads);
};

const std::map<std::string, LongCall> kLongCalls{
    {"pack_text",
     {true,
      [](MemorySource& input, Sink& output, unsigned threads) {
        unwrap(pack_text(input, output, two_trees_a_block(threads)));
      }}},
    {"read_forests",
     {true,
      [](MemorySource& input, Sink&, unsigned threads) {
        unwrap(read_forests(input, [](const Forest&) { return true; }, two_trees_a_block(threads)));
      }}},
    {"unpack_text",
     {false, [](MemorySource& input, Sink& output,
                unsigned threads) { unwrap(unpack_text(input, output, {.threads = threads})); }}},
    {"describe_file",
     {false, [](MemorySource& input, Sink&,
                unsigned threads) { unwrap(describe_file(input, {.threads = threads})); }}},
    {"verify_file",
     {false, [](MemorySource& input, Sink&,
                unsigned threads) { unwrap(verify_file(input, {.threads = threads})); }}},
    {"recover_file",
     {false, [](MemorySource& input, Sink& output,
                unsigned threads) { unwrap(recover_file(input, output, {.threads = threads})); }}},
};

struct Watched {
  std::optional<ErrorKind> failure;
  std::vector<std::uint64_t> trees;  // Each total that was reported, once.
  std::uint64_t bytes = 0;
  std::atomic<bool> left_the_thread = false;
};

void watch(const LongCall& call, unsigned threads, std::uint64_t trees_allowed, Watched& seen) {
  const std::string input = call.reads_text ? twenty_trees() : ten_blocks();
  const ProgressScope scope([&, caller = std::this_thread::get_id()](const Progress& done) {
    if (std::this_thread::get_id() != caller) seen.left_the_thread = true;
    if (done.trees > (seen.trees.empty() ? 0 : seen.trees.back())) seen.trees.push_back(done.trees);
    seen.bytes = done.bytes;
    return done.trees <= trees_allowed;
  });
  MemorySource source(input);
  std::string output;
  StringSink sink(output);
  seen.failure = failure_of([&] { call.run(source, sink, threads); });
}

TEST_CASE("each long call reports its totals after every block, on the caller's thread") {
  const std::string file = ten_blocks();
  const MemorySource source(file);
  const FileReader reader = unwrap(FileReader::open(source));
  const BlockInfo last = unwrap(reader.block_info(9));
  const std::uint64_t in_blocks = last.offset + last.size - unwrap(reader.block_info(0)).offset;
  for (const auto& entry : kLongCalls) {
    for (const unsigned threads : {1U, 4U}) {
      INFO(entry.first, " on ", threads);
      Watched seen;
      watch(entry.second, threads, 20, seen);
      CHECK(!seen.failure);
      CHECK((seen.trees == std::vector<std::uint64_t>{2, 4, 6, 8, 10, 12, 14, 16, 18, 20}));
      CHECK(seen.bytes >= (entry.second.reads_text ? 220 : in_blocks));
      CHECK(seen.bytes <= (entry.second.reads_text ? 220 : file.size()));
      CHECK(!seen.left_the_thread);
    }
  }
}

TEST_CASE("each long call can be cancelled between blocks") {
  for (const auto& entry : kLongCalls) {
    for (const unsigned threads : {1U, 4U}) {
      INFO(entry.first, " on ", threads);
      Watched seen;
      watch(entry.second, threads, 4, seen);
      CHECK(seen.failure == ErrorKind::cancelled);
      CHECK((seen.trees == std::vector<std::uint64_t>{2, 4, 6}));
    }
  }
}

TEST_CASE("a call is cancelled inside its only block") {
  std::string file;
  StringSink sink(file);
  Writer writer = unwrap(Writer::create(sink, {.modelled = false, .shape = ShapeCoding::index}));
  unwrap(writer.write(unwrap(random_shapes(kBinary, 50000, 1, 1))));
  unwrap(writer.finish());

  std::vector<std::uint64_t> reported;
  const ProgressScope scope([&](const Progress& done) {
    reported.push_back(done.trees);
    return false;
  });
  MemorySource source(file);
  CHECK(failure_of([&] { unwrap(verify_file(source)); }) == ErrorKind::cancelled);
  CHECK((reported == std::vector<std::uint64_t>{0}));
}

TEST_CASE("recovery is cancelled while it is still searching for a block") {
  const std::string rubbish(100000, 'x');
  std::string copy;
  StringSink sink(copy);
  const ProgressScope scope([](const Progress&) { return false; });
  CHECK(recover_file(MemorySource(rubbish), sink).error().kind == ErrorKind::cancelled);
}

TEST_CASE("blocks that would never end are cancelled, on any number of threads") {
  for (const unsigned threads : {1U, 3U}) {
    int reports = 0;
    std::atomic<bool> left_the_thread = false;
    const ProgressScope scope([&, caller = std::this_thread::get_id()](const Progress&) {
      if (std::this_thread::get_id() != caller) left_the_thread = true;
      return ++reports < 3;
    });
    const auto endless = []() -> int {
      for (;;) Budget().take_work(std::uint64_t{1} << 23);
    };
    const auto code_blocks = [&] {
      Pipeline<int> pipeline(threads, [](int) {});
      pipeline.run([&] {
        for (int block = 0; block < 5; ++block) pipeline.submit(endless);
      });
    };
    CHECK(failure_of(code_blocks) == ErrorKind::cancelled);
    CHECK(reports == 3);
    CHECK(!left_the_thread);
  }
}

struct Verifying {
  std::optional<ErrorKind> verify() const {
    MemorySource source(file);
    return failure_of([&] { unwrap(verify_file(source)); });
  }

  std::string file = ten_blocks();
};

auto noting(std::uint64_t& trees) {
  return [&trees](const Progress& done) {
    trees = done.trees;
    return true;
  };
}

TEST_CASE_FIXTURE(Verifying, "an inner scope replaces an outer one, whose totals then go on") {
  std::uint64_t outer_trees = 0;
  std::uint64_t inner_trees = 0;
  const ProgressScope outer(noting(outer_trees));
  CHECK(!verify());
  {
    const ProgressScope inner(noting(inner_trees));
    CHECK(!verify());
    const ProgressScope silent({});
    CHECK(!verify());
  }
  CHECK(inner_trees == 20);
  CHECK(outer_trees == 20);
  CHECK(!verify());
  CHECK(outer_trees == 40);
}

TEST_CASE_FIXTURE(Verifying, "cancelling lasts as long as the scope, and touches no other") {
  {
    int reports = 0;
    const ProgressScope scope([&](const Progress&) { return ++reports > 1; });
    CHECK(verify() == ErrorKind::cancelled);
    CHECK(verify() == ErrorKind::cancelled);
    CHECK(reports == 1);
    std::optional<ErrorKind> elsewhere;
    std::thread([&] { elsewhere = verify(); }).join();
    CHECK(!elsewhere);
    const ProgressScope inner({});
    CHECK(!verify());
  }
  CHECK(!verify());
}

TEST_CASE_FIXTURE(Verifying, "a callback's own calls to the library are not reported") {
  std::uint64_t trees = 0;
  const ProgressScope scope([&](const Progress& done) {
    trees = done.trees;
    return !verify();
  });
  CHECK(!verify());
  CHECK(trees == 20);
}

}  // namespace
}  // namespace treepack
