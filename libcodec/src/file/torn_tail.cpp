#include "file/torn_tail.h"

#include <algorithm>

#include "base/budget.h"
#include "base/failure.h"
#include "base/io.h"
#include "file/damaged_tail.h"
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

FirstDamage damage_after(const WholeFrames& found, const Error& error) {
  if (found.unfinished) {
    const FramePlace& last = found.places.back();
    return {found.end, last.stream_offset, last.sequence + 1};
  }
  return {error.offset.value_or(found.end), found.end};
}

// For a file whose index cannot be read.
WholeFrames check_every_frame(const RandomSource& source, const Limits& limits) {
  const std::uint64_t size = size_of(source);
  WholeFrames found;
  Status status = scan(source, size, limits, found);
  if (!status && could_be_torn(status.error())) {
    const std::uint64_t written = start_of_zeros(source, found.end);
    if (written < size) status = scan(source, written, limits, found);
  }

  if (!status) {
    found.tail_is_damaged =
        could_be_torn(status.error()) &&
        lies_in_unsynced_tail(source, damage_after(found, status.error()), limits);
    if (!found.tail_is_damaged) throw Failure(status.error());
  } else if (last_trailer(source, limits)) {
    // Bytes lost from the middle can make a frame seem to run past the end, but leave the trailer.
    fail_at(ErrorKind::corrupt, found.end, "a frame runs into the trailer that ends the file");
  }
  return found;
}

// For a file whose index has been read. Ends `found` before a hole in the last stream.
void stop_at_hole(const RandomSource& source, const Limits& limits, WholeFrames& found) {
  const std::optional<Frame> trailer = last_trailer(source, limits);
  if (!trailer || trailer->header.sequence == 0) return;
  const auto first = found.places.end() - static_cast<std::ptrdiff_t>(trailer->header.sequence);
  if (!has_hole(source, first->offset)) return;

  WholeFrames kept{{found.places.begin(), first}, first->stream_offset};
  for (const FramePlace& place : std::span(first, found.places.end())) {
    const Result<Frame> frame = guarded([&] { return read_frame(source, place, limits); });
    if (frame) {
      add_frame(*frame, kept);
    } else if (frame.error().kind == ErrorKind::corrupt) {
      kept.tail_is_damaged = has_hole(source, place.offset);
      if (kept.tail_is_damaged) found = std::move(kept);
      return;
    } else if (frame.error().kind == ErrorKind::over_limit ||
               frame.error().kind == ErrorKind::unsupported) {
      return;
    } else {
      throw Failure(frame.error());
    }
  }
}

}  // namespace

WholeFrames find_whole_frames(const RandomSource& source, const Limits& limits) {
  const std::uint64_t size = size_of(source);
  if (size == 0) return {};
  auto index = guarded([&] { return read_file_index(source, limits); });
  if (index) return {*std::move(index), size};
  if (!could_be_torn(index.error())) throw Failure(index.error());
  return check_every_frame(source, limits);
}

WholeFrames find_frames_to_append_to(const RandomSource& source, const Limits& limits) {
  WholeFrames found = find_whole_frames(source, limits);
  if (found.end == size_of(source) && !found.unfinished) stop_at_hole(source, limits, found);
  return found;
}

Mending mend_torn_tail(AppendTarget& file, const WholeFrames& found) {
  const std::uint64_t dropped = size_of(file) - found.end;
  Mending mending{found.trees(), dropped, dropped > 0 || found.unfinished.has_value()};
  if (found.tail_is_damaged) {
    mending.tail_copy = unwrap(call_host([&] { return file.set_aside(found.end); }));
  }
  if (dropped > 0) {
    unwrap(call_host([&] { return file.truncate(found.end); }));
    // Or another loss of power could leave new bytes in front of old ones.
    unwrap(call_host([&] { return file.sync(); }));
  }
  if (found.unfinished) {
    write_to(file, encode_frame(found.unfinished->next_header(FrameKind::trailer, 0),
                                found.unfinished->trailer_payload()));
  }
  // The last writer may have died before its sync, and a hole must never have a stream after it.
  if (found.end > 0) unwrap(call_host([&] { return file.sync(); }));
  return mending;
}

}  // namespace treepack
