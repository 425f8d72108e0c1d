#include "read/reading.h"

#include <fstream>
#include <iterator>

#include "read/read_text.h"
#include "treepack/unpack_text.h"

namespace treepack {
namespace {

std::string placed(std::uint64_t line, std::uint64_t column, const std::string& message) {
  return std::to_string(line) + ":" + std::to_string(column) + ": " + message;
}

std::string unpacked(const std::string& packed, std::string_view to) {
  MemorySource source(packed);
  std::string text;
  StringSink sink(text);
  unwrap(unpack_text(source, sink, {std::string(to)}));
  return text;
}

}  // namespace

Packed pack_and_check(std::string_view text, PackOptions options) {
  INFO(std::string(text.substr(0, 200)));
  Packed packed;
  options.modelled = false;
  options.on_warning = [&](const Warning& warning) {
    packed.warnings.push_back(placed(warning.line, warning.column, warning.message));
  };
  MemorySource source(text);
  StringSink sink(packed.bytes);
  packed.summary = unwrap(pack_text(source, sink, options));
  REQUIRE(unpacked(packed.bytes, "") == text);
  return packed;
}

std::string trees_of(std::string_view text, const PackOptions& options) {
  std::string json = unpacked(pack_and_check(text, options).bytes, "json");
  for (const std::string_view empty : {R"("children":[])", R"("left":null,"right":null)"}) {
    json = replaced(replaced(json, "," + std::string(empty), ""), empty, "");
  }
  if (!json.empty()) json.pop_back();
  return replaced(replaced(json, "\"", "'"), "\n", " ");
}

std::string warnings_of(std::string_view text, const PackOptions& options) {
  std::string lines;
  for (const std::string& warning : pack_and_check(text, options).warnings) lines += warning + "\n";
  return lines;
}

std::string converted_to(std::string_view format, std::string_view text) {
  return unpacked(pack_and_check(text).bytes, format);
}

std::string fault_of(std::string_view text, const PackOptions& options) {
  MemorySource source(text);
  std::string packed;
  StringSink sink(packed);
  const Result<PackSummary> result = pack_text(source, sink, options);
  if (result) return "no error";
  const Error& error = result.error();
  CHECK(error.kind == ErrorKind::syntax);
  return placed(error.line, error.column, error.message);
}

std::vector<Block> blocks_of(std::string_view text, const PackOptions& options) {
  std::vector<Block> blocks;
  std::string rendered;
  MemorySource source(text);
  read_text(source, options, [&](BlockDraft&& draft) {
    const Limits limits;
    Budget budget(limits);
    const Block& block = blocks.emplace_back(finish_draft(draft));
    rendered += encode_text(render(block, budget), block.layout->encoding);
  });
  REQUIRE((rendered == text));
  return blocks;
}

std::size_t stored_values(std::string_view text, std::string_view name) {
  std::size_t count = 0;
  for (const Block& block : blocks_of(text)) {
    for (const Column& column : block.forest.columns)
      count += column.name == name ? column.size() : 0;
  }
  return count;
}

PackOptions from(std::string_view dialect) {
  PackOptions options;
  options.from = dialect;
  return options;
}

PackOptions lenient(std::uint64_t block_size) {
  PackOptions options;
  options.lenient = true;
  options.block_size = block_size;
  return options;
}

std::string quirk(std::string_view name) {
  std::ifstream file(TREEPACK_SOURCE_DIR "/tests/data/quirks/" + std::string(name),
                     std::ios::binary);
  REQUIRE(file.is_open());
  return {std::istreambuf_iterator<char>(file), {}};
}

std::string replaced(std::string text, std::string_view old_text, std::string_view new_text) {
  for (std::size_t at = text.find(old_text); at != std::string::npos;
       at = text.find(old_text, at + new_text.size())) {
    text.replace(at, old_text.size(), new_text);
  }
  return text;
}

std::string repeated(std::string_view text, std::size_t times) {
  std::string all;
  while (times-- > 0) all += text;
  return all;
}

}  // namespace treepack
