// Usage: write_log FILE TREES synced|at-once
// Writes small trees through an appender that is synced after each, or through a writer at the
// default level. The trees are the same either way.
#include <cstdio>
#include <random>
#include <string>

#include "base/failure.h"
#include "small_trees.h"
#include "treepack/file.h"
#include "treepack/stream.h"

namespace treepack::bench {
namespace {

void write_log(const char* path, std::uint64_t trees, bool is_synced) {
  std::mt19937_64 random(1);
  if (is_synced) {
    Appender log = unwrap(Appender::open(path));
    while (log.tree_count() < trees) {
      unwrap(log.append(small_trees(1, random)));
      unwrap(log.sync());
    }
    return;
  }
  const std::unique_ptr<AppendTarget> file = unwrap(open_file_to_append(path));
  Writer writer = unwrap(Writer::create(*file));
  unwrap(writer.write(small_trees(trees, random)));
  unwrap(writer.finish());
}

}  // namespace
}  // namespace treepack::bench

int main(int count, char** arguments) {
  const treepack::Status done = treepack::guarded([&] {
    if (count != 4)
      treepack::fail(treepack::ErrorKind::misuse, "Usage: write_log FILE TREES synced|at-once");
    treepack::bench::write_log(arguments[1], std::stoull(arguments[2]),
                               arguments[3] == std::string("synced"));
  });
  if (!done) std::fprintf(stderr, "%s\n", done.error().message.c_str());
  return done ? 0 : 1;
}
