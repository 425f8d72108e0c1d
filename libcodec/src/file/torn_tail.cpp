#include "file/torn_tail.h"

#include <algorithm>

#include "base/budget.h"
#include "base/failure.h"
#include "base/io.h"
#include "file/frame_reader.h"

namespace treepack {
namespace {

void add_frame(const Frame& frame, WholeFrames& found) {
  const FrameHeader& header = frame.header;
  if (header.kind == FrameKind::trailer) {
    if (found.unfinished) found.places.back().last_in_stream = true;
    found.unfinished.reset();
  } else {
    if (!found.unfinished) found.unfinished.emplace();
    found.unfinished->add({header.frame_size(), header.trees}, frame.payload_checksum);
    found.places.push_back({frame.offset, header.frame_size(), frame.first_tree, header.trees,
                            frame.stream_offset, header.sequence, header.first_tree});
  }
  found.end = frame.offset + header.frame_size();
}

// Takes frames from the first `size` bytes for as long as they are whole. Running out is success.
Status scan(const RandomSource& source, std::uint64_t size, const Limits& limits,
            WholeFrames& found) {
  found = {};
  Status status = guarded([&] {
    PrefixSource prefix(source, size);
    FrameReader frames(prefix, limits);
    Budget budget(limits);
    while (const std::optional<Frame> frame = frames.next()) {
      budget.take_memory(sizeof(FramePlace) + sizeof(IndexEntry));
      add_frame(*frame, found);
    }
  });
  if (!status && status.error().kind == ErrorKind::truncated) return {};
  return status;
}

// Where the zeros at the end of the file start, or `floor` if that is later.
std::uint64_t start_of_zeros(const RandomSource& source, std::uint64_t floor) {
  constexpr std::uint64_t kStep = std::uint64_t{1} << 16;
  std::string bytes;
  for (std::uint64_t end = size_of(source); end > floor; end -= bytes.size()) {
    bytes.resize(std::min(kStep, end - floor));
    read_at(source, end - bytes.size(), bytes);
    const std::size_t last = bytes.find_last_not_of('\0');
    if (last != std::string::npos) return end - bytes.size() + last + 1;
  }
  return floor;
}

// Zeros can start even inside the magic number.
bool could_be_torn(const Error& error) {
  return error.kind == ErrorKind::corrupt || error.kind == ErrorKind::truncated ||
         error.kind == ErrorKind::not_treepack;
}

}  // namespace

WholeFrames find_whole_frames(const RandomSource& source, const Limits& limits) {
  const std::uint64_t size = size_of(source);
  if (size == 0) return {};
  auto index = guarded([&] { return read_file_index(source, limits); });
  if (index) return {*std::move(index), size};
  if (!could_be_torn(index.error())) throw Failure(index.error());

  WholeFrames found;
  const Status whole_file = scan(source, size, limits, found);
  if (!whole_file) {
    if (!could_be_torn(whole_file.error())) throw Failure(whole_file.error());
    const std::uint64_t written = start_of_zeros(source, found.end);
    unwrap(written < size ? scan(source, written, limits, found) : whole_file);
  }
  // Bytes lost from the middle can make a frame seem to run past the end, but leave the trailer.
  if (ends_with_trailer(source, limits)) {
    fail_at(ErrorKind::corrupt, found.end, "a frame runs into the trailer that ends the file");
  }
  return found;
}

Mending mend_torn_tail(AppendTarget& file, const WholeFrames& found) {
  const std::uint64_t dropped = size_of(file) - found.end;
  if (dropped > 0) {
    unwrap(call_host([&] { return file.truncate(found.end); }));
    // Or another loss of power could leave new bytes in front of old ones.
    unwrap(call_host([&] { return file.sync(); }));
  }
  if (found.unfinished) {
    write_to(file, encode_frame(found.unfinished->next_header(FrameKind::trailer, 0),
                                found.unfinished->trailer_payload()));
  }
  return {found.trees(), dropped, dropped > 0 || found.unfinished.has_value()};
}

}  // namespace treepack
