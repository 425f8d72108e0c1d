// Usage: pack_at_level LEVEL [compatible] <TEXT >PACKED
#include <treepack/pack_text.h>

#include <iostream>
#include <iterator>

int main(int count, char** arguments) {
  const std::string level = arguments[1];
  treepack::PackOptions options;
  options.modelled = level != "fast";
  options.best = level == "best";
  options.navigable = level == "navigable";
  if (count > 2) options.compatible = treepack::Compatibility::release_0_1;

  const std::string text(std::istreambuf_iterator<char>(std::cin), {});
  treepack::MemorySource source(text);
  std::string packed;
  treepack::StringSink sink(packed);
  if (!treepack::pack_text(source, sink, options)) return 1;
  std::cout << packed;
}
