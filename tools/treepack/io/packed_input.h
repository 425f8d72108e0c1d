// What the commands that read packed files share.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "base/pipeline.h"
#include "command.h"
#include "file/frame_reader.h"
#include "io/input.h"

namespace treepack::cli {

// As `for_each_input`, but refuses a terminal, and adds to an error what can be done about it.
ExitCode for_each_packed_input(const std::vector<std::string>& paths,
                               const std::function<void(Input&)>& work);

// Runs `decode` on each block's frame, on several threads, and gives `consume` the results in
// order.
template <class Decode, class Consume>
void decode_blocks(Input& input, const Limits& limits, unsigned threads, const Decode& decode,
                   const Consume& consume) {
  Pipeline<std::invoke_result_t<Decode, const Frame&>> pipeline(threads, consume);
  FrameReader reader(input, limits);
  pipeline.run([&] {
    while (std::optional<Frame> frame = reader.next()) {
      if (frame->header.kind != FrameKind::block) continue;
      pipeline.submit([&decode, block = *std::move(frame)] { return decode(block); });
    }
  });
}

}  // namespace treepack::cli
