// Any bytes, read as a file, give a sound result or a reader's error, within the limits.
#include "file/frame.h"
#include "reading.h"
#include "samples.h"

namespace treepack::fuzz {
namespace {

void check(std::string_view input) {
  Choices choices(input);
  const std::size_t way = choices.below(kWaysToRead);
  read_file(choices.rest(), way);
}

Inputs seeds() {
  Inputs files = sample_files();
  std::size_t way = 0;
  for (std::string& file : files) file.insert(0, 1, static_cast<char>(way++ % kWaysToRead));
  const std::string with_metadata = metadata_stream({{"a", "1"}, {"", "\xFF"}}) +
                                    packed("(a,b);\n", {}) + metadata_stream({{"a", "2"}});
  for (way = 0; way < kWaysToRead; ++way) files.push_back(static_cast<char>(way) + with_metadata);
  return files;
}

Inputs dictionary() {
  return {stream_header(),
          std::string(kFrameMarker),
          encode_frame({FrameKind::trailer}, {"\0", 1}),
          encode_frame({FrameKind::first_skippable}, "x"),
          encode_frame({FrameKind{3}}, ""),
          encode_frame({FrameKind::metadata}, "\1k\1v")};
}

}  // namespace

Harness file_harness() { return {"file", check, seeds, dictionary, true}; }

}  // namespace treepack::fuzz
