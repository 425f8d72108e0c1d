#include "io/decompress.h"

#include <algorithm>

#include "failure.h"
#include "io/inflater.h"
#include "treepack/inspect.h"

namespace treepack::cli {

namespace {

using namespace std::string_view_literals;

constexpr std::size_t kBufferSize = std::size_t{1} << 17;
// What tapes, flash memory, XMODEM and text tools put after a file. No stream starts with one.
constexpr std::string_view kPadding = "\0\xFF\x1A\n\r\t "sv;

}  // namespace

TextSource::TextSource(Source& raw) : raw_(raw) {
  look_ahead(kLongestMagic, kLongestMagic);
  if (looks_packed(unused_)) {
    stop(ErrorKind::syntax, "this file is packed already; 'treepack unpack' restores its text");
  }
  inflater_ = inflater_for(unused_);
}

TextSource::~TextSource() = default;

Result<std::size_t> TextSource::read(std::span<char> buffer) {
  std::size_t count = 0;
  const Status status =
      status_of([&] { count = inflater_ ? read_compressed(buffer) : read_plain(buffer); });
  if (!status) return status.error();
  text_size_ += count;
  return count;
}

std::size_t TextSource::read_plain(std::span<char> buffer) {
  if (unused_.empty()) return raw_ended_ ? 0 : take(raw_.read(buffer));
  const std::size_t count = unused_.copy(buffer.data(), buffer.size());
  unused_.remove_prefix(count);
  return count;
}

std::size_t TextSource::read_compressed(std::span<char> buffer) {
  while (!buffer.empty()) {
    if (inflater_->between_streams() && !find_next_stream()) break;
    look_ahead(1, kBufferSize);
    if (const std::size_t count = inflater_->step(unused_, buffer); count > 0) return count;
    if (unused_.empty() && raw_ended_ && !inflater_->between_streams()) {
      stop(ErrorKind::truncated, std::string("the ") + inflater_->name() + " data ends early");
    }
  }
  return 0;
}

bool TextSource::find_next_stream() {
  for (std::size_t skipped = 1; skipped > 0;) {
    look_ahead(kLongestMagic, kBufferSize);
    const std::string_view padding = unused_.substr(0, unused_.find_first_not_of(kPadding));
    skipped = padding.size();
    odd_padding_ += skipped - static_cast<std::size_t>(std::ranges::count(padding, '\0'));
    unused_.remove_prefix(skipped);
  }
  if (unused_.empty()) return false;
  if (inflater_->starts_stream(unused_)) return true;
  // They may be trees, or a stream whose start is damaged.
  const std::string name = inflater_->name();
  const std::string cause = "the " + name + " data is followed by other bytes, which would be lost";
  throw CommandError({ErrorKind::corrupt,
                      cause + "; to pack it without them, pipe it through '" + name + " -dc'",
                      raw_size_ - unused_.size()});
}

void TextSource::look_ahead(std::size_t least, std::size_t most) {
  if (unused_.size() >= least || raw_ended_) return;
  const std::string kept(unused_);
  buffer_.resize(most);
  std::size_t size = kept.copy(buffer_.data(), most);
  while (size < least && !raw_ended_) {
    const std::size_t count = take(raw_.read(std::span(buffer_).subspan(size)));
    raw_ended_ = count == 0;
    raw_size_ += count;
    size += count;
  }
  unused_ = {buffer_.data(), size};
}

}  // namespace treepack::cli
