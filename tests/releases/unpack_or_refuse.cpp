// Prints the text of the packed file on standard input, or "unsupported". It is built against an
// earlier release.
#include <treepack/unpack_text.h>

#include <iostream>
#include <iterator>

int main() {
  const std::string packed(std::istreambuf_iterator<char>(std::cin), {});
  treepack::MemorySource source(packed);
  std::string text;
  treepack::StringSink sink(text);
  const auto summary = treepack::unpack_text(source, sink);
  if (!summary && summary.error().kind != treepack::ErrorKind::unsupported) return 1;
  std::cout << (summary ? text : "unsupported");
}
