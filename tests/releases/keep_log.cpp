// Usage: keep_log FILE [KEY VALUE]
// Appends a tree, reads every tree back in each way, and prints how many there are. Built against
// today's library, it also sets the key, and prints the metadata.
#include <treepack/file.h>
#include <treepack/stream.h>
#include <treepack/unpack_text.h>

#include <cstdlib>
#include <iostream>

using namespace treepack;

namespace {

template <class T>
T take(Result<T> result) {
  if (result) return *std::move(result);
  std::cerr << result.error().message << '\n';
  std::exit(1);
}

Forest tree_of(std::uint64_t number) {
  ForestBuilder builder;
  builder.open_node();
  builder.set(builder.add_column("number", Type::uint64), number);
  builder.close_node();
  builder.end_tree();
  return take(builder.finish());
}

}  // namespace

int main([[maybe_unused]] int count, char** arguments) {
  Appender log = take(Appender::open(arguments[1]));
  take(log.append(tree_of(log.tree_count())));
#if __has_include(<treepack/metadata.h>)
  if (count == 4) take(log.set_metadata(arguments[2], arguments[3]));
#endif
  take(log.sync());

  const auto file = take(open_file(arguments[1]));
  const FileReader reader = take(FileReader::open(*file));
  for (std::uint64_t tree = 0; tree < reader.tree_count(); ++tree) {
    if (take(reader.read_tree(tree)).root(0).value("number") != Value(tree)) return 1;
  }
  std::string bytes(file->size(), '\0');
  take(file->read_at(0, bytes));
  MemorySource source(bytes);
  std::string text;
  StringSink sink(text);
  if (take(unpack_text(source, sink)).trees != reader.tree_count()) return 1;

  std::cout << reader.tree_count();
#if __has_include(<treepack/metadata.h>)
  for (const auto& [key, value] : take(reader.metadata())) std::cout << ' ' << key << '=' << value;
#endif
}
