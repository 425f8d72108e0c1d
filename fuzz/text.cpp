// Whatever a text reader accepts unpacks to the same bytes, and what it refuses has a position.
#include <algorithm>

#include "samples.h"
#include "treepack/unpack_text.h"

namespace treepack::fuzz {
namespace {

PackOptions choose_options(Choices& choices) {
  PackOptions options;
  const auto names = dialect_names();
  const std::size_t dialect = choices.below(2 * names.size());
  if (dialect >= names.size()) options.from = names[dialect - names.size()];
  const unsigned flags = choices.below(256);
  options.lenient = (flags & 1) != 0;
  if ((flags & 2) != 0) options.block_size = 24;
  // Modelling is slow, and has little to do with reading.
  options.modelled = flags >= 0xF8;
  return options;
}

void check(std::string_view input) {
  Choices choices(input);
  const PackOptions options = choose_options(choices);
  MemorySource text(choices.rest());
  std::string file;
  StringSink file_sink(file);
  const Result<PackSummary> summary = pack_text(text, file_sink, options);
  if (!succeeded(summary, {ErrorKind::syntax})) {
    return expect(summary.error().line > 0 && summary.error().column > 0, "an error has a place");
  }
  MemorySource source(file);
  std::string restored;
  StringSink sink(restored);
  const Result<UnpackSummary> unpacked = unpack_text(source, sink);
  succeeded(unpacked);
  expect(restored == choices.rest(), "text comes back byte for byte");
  expect(unpacked->trees == summary->trees, "as many trees come back as went in");
}

Inputs seeds() {
  Inputs inputs;
  for (const std::string& text : sample_texts()) {
    for (const char flags : {'\0', '\3'}) inputs.push_back(std::string{'\0', flags} + text);
  }
  return inputs;
}

// The words of the samples, and what they lack.
Inputs dictionary() {
  constexpr std::string_view kLetters = "#_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
  Inputs words{"\r\n",    "\xEF\xBB\xBF", "\xFF\xFE",      "[&",
               "\\ud800", "1e999",        "-0.0",          "Infinity",
               "NaN",     "false",        "utree",         "9223372036854775808",
               "5e-324",  "num_features", "leaf_features", "categories_nodes",
               "path",    "depth"};
  for (const std::string_view text : sample_texts()) {
    for (std::size_t at = 0; at < text.size(); ++at) {
      const std::string_view word = text.substr(at, text.find_first_not_of(kLetters, at) - at);
      if (word.size() > 2 && std::find(words.begin(), words.end(), word) == words.end()) {
        words.emplace_back(word);
      }
      at += word.size();
    }
  }
  return words;
}

}  // namespace

Harness text_harness() { return {"text", check, seeds, dictionary}; }

}  // namespace treepack::fuzz
