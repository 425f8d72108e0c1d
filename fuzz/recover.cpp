// Whatever `recover` writes is a whole file, and it owns up to every block that it leaves out.
//
// An input is a file. Its first byte may ask for each frame's checksums to be repaired, so that
// frames can claim any size, place and contents.
#include <cstring>

#include "base/bytes.h"
#include "base/checksum.h"
#include "base/failure.h"
#include "file/frame_reader.h"
#include "reading.h"
#include "samples.h"
#include "treepack/inspect.h"
#include "treepack/unpack_text.h"

namespace treepack::fuzz {
namespace {

void repair_frame(std::string& file, std::size_t at) {
  ByteReader in(std::string_view(file).substr(at));
  const auto repair = [&](std::string_view covered, std::uint32_t seed) {
    const std::uint32_t sum = checksum(covered, seed);
    std::memcpy(file.data() + (in.take(kChecksumSize).data() - file.data()), &sum, sizeof sum);
    return sum;
  };
  const std::string_view frame = in.rest();
  in.take(kFrameMarker.size() + 1);
  const std::uint64_t payload_size = in.varint();
  for (int field = 0; field < 3; ++field) in.varint();
  const std::uint32_t seed = repair(frame.substr(0, frame.size() - in.rest().size()), 0);
  repair(in.take(payload_size), seed);
}

Result<std::uint64_t> trees_in(std::string_view file) {
  std::string text;
  StringSink sink(text);
  MemorySource source(file);
  return guarded([&] { return unwrap(unpack_text(source, sink, {.limits = kLimits})).trees; });
}

void check(std::string_view input) {
  Choices choices(input);
  const bool repairs = choices.flag();
  std::string file(choices.rest());
  for (auto at = file.find(kFrameMarker); repairs && at != std::string::npos;
       at = file.find(kFrameMarker, at + 1)) {
    was_read(guarded([&] { repair_frame(file, at); }));
  }
  std::string copy;
  StringSink sink(copy);
  const auto recovery = recover_file(MemorySource(file), sink, {kLimits});
  if (!succeeded(recovery,
                 {ErrorKind::not_treepack, ErrorKind::unsupported, ErrorKind::over_limit}))
    return;
  if (!recovery->found_damage) expect(copy == file, "a sound file is copied as it is");
  const Result<std::uint64_t> trees = trees_in(copy);
  if (recovery->unchecked_blocks > 0 || !succeeded(trees, {ErrorKind::over_limit})) return;
  expect(*trees == recovery->trees, "the copy has the trees that were reported");
  expect(recovery->found_damage || recovery->losses.empty(), "a loss is damage");
  if (recovery->found_damage) expect(!was_read(trees_in(file)), "no damage is made up");
}

Inputs seeds() {
  PackOptions options;
  options.modelled = false;
  options.block_size = 8;
  const std::string newick = packed("(a,b);\n(c,d);\n(e,(f,g));\nh;\n(i,j);\n(k);\n", options);
  const std::string nexus = packed("#NEXUS\nbegin trees;\ntree a=(b);\ntree c=d;\nend;", options);
  Inputs inputs;
  const std::string metadata = metadata_stream({{"key", "value"}, {"empty", ""}});
  for (const std::string& file :
       {newick, nexus + metadata + newick, nexus + packed("", options) + nexus}) {
    for (const char repairs : {'\0', '\1'}) inputs.push_back(repairs + file);
  }
  return inputs;
}

Inputs dictionary() { return file_harness().dictionary(); }

}  // namespace

Harness recover_harness() { return {"recover", check, seeds, dictionary, true}; }

}  // namespace treepack::fuzz
