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
  return files;
}

Inputs dictionary() {
  return {stream_header(), std::string(kFrameMarker), encode_frame({FrameKind::trailer}, {"\0", 1}),
          encode_frame({FrameKind::first_skippable}, "x"), encode_frame({FrameKind{3}}, "")};
}

}  // namespace

Harness file_harness() { return {"file", check, seeds, dictionary, true}; }

}  // namespace treepack::fuzz
