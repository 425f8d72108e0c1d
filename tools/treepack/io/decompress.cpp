#include "io/decompress.h"

#define ZLIB_CONST
#include <zlib.h>
#include <zstd.h>

#include <algorithm>
#include <new>

#include "failure.h"
#include "treepack/inspect.h"

namespace treepack::cli {

// Decodes one compressed stream, or several end to end.
class Inflater {
 public:
  Inflater() = default;
  Inflater(const Inflater&) = delete;
  Inflater& operator=(const Inflater&) = delete;
  virtual ~Inflater() = default;

  virtual const char* name() const = 0;
  virtual bool starts_stream(std::string_view bytes) const = 0;
  // Takes from the front of `in`, and returns how much of `out` it filled.
  virtual std::size_t step(std::string_view& in, std::span<char> out) = 0;
  bool between_streams() const { return between_streams_; }

 protected:
  [[noreturn]] void refuse(const char* cause) const {
    stop(ErrorKind::corrupt, std::string("the ") + name() + " data cannot be read: " + cause);
  }

  bool between_streams_ = false;
};

namespace {

using namespace std::string_view_literals;

constexpr std::size_t kBufferSize = std::size_t{1} << 17;
constexpr std::size_t kLongestMagic = 10;
// What tapes, flash memory, XMODEM and text tools put after a file. No stream starts with one.
constexpr std::string_view kPadding = "\0\xFF\x1A\n\r\t "sv;

bool is_gzip(std::string_view start) { return start.starts_with("\x1F\x8B"); }

bool is_zstd(std::string_view start) {
  const bool skippable =
      start.size() >= 4 && (start[0] & 0xF0) == 0x50 && start.substr(1, 3) == "\x2A\x4D\x18";
  return skippable || start.starts_with("\x28\xB5\x2F\xFD");
}

class GzipInflater final : public Inflater {
 public:
  GzipInflater() {
    constexpr int kGzipWrapper = 16;
    if (inflateInit2(&stream_, MAX_WBITS + kGzipWrapper) != Z_OK) throw std::bad_alloc();
  }
  ~GzipInflater() override { inflateEnd(&stream_); }

  const char* name() const override { return "gzip"; }
  bool starts_stream(std::string_view bytes) const override { return is_gzip(bytes); }

  std::size_t step(std::string_view& in, std::span<char> out) override {
    if (between_streams_) inflateReset(&stream_);
    const auto room = static_cast<uInt>(std::min<std::size_t>(out.size(), UINT_MAX));
    stream_.next_in = reinterpret_cast<const Bytef*>(in.data());
    stream_.avail_in = static_cast<uInt>(in.size());
    stream_.next_out = reinterpret_cast<Bytef*>(out.data());
    stream_.avail_out = room;
    const int code = inflate(&stream_, Z_NO_FLUSH);
    if (code != Z_OK && code != Z_STREAM_END && code != Z_BUF_ERROR) {
      refuse(stream_.msg != nullptr ? stream_.msg : zError(code));
    }
    between_streams_ = code == Z_STREAM_END;
    in.remove_prefix(in.size() - stream_.avail_in);
    return room - stream_.avail_out;
  }

 private:
  z_stream stream_{};
};

class ZstdInflater final : public Inflater {
 public:
  ZstdInflater() : context_(ZSTD_createDCtx()) {
    if (context_ == nullptr) throw std::bad_alloc();
    // Dumps are often compressed with --long.
    ZSTD_DCtx_setParameter(context_, ZSTD_d_windowLogMax,
                           ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
  }
  ~ZstdInflater() override { ZSTD_freeDCtx(context_); }

  const char* name() const override { return "zstd"; }
  bool starts_stream(std::string_view bytes) const override { return is_zstd(bytes); }

  std::size_t step(std::string_view& in, std::span<char> out) override {
    ZSTD_inBuffer from{in.data(), in.size(), 0};
    ZSTD_outBuffer to{out.data(), out.size(), 0};
    const std::size_t code = ZSTD_decompressStream(context_, &to, &from);
    if (ZSTD_isError(code) != 0) refuse(ZSTD_getErrorName(code));
    between_streams_ = code == 0;
    in.remove_prefix(from.pos);
    return to.pos;
  }

 private:
  ZSTD_DCtx* context_;
};

void refuse_other_formats(std::string_view start) {
  if (looks_packed(start)) {
    stop(ErrorKind::syntax, "this file is packed already; 'treepack unpack' restores its text");
  }
  const bool is_bzip2 = start.size() >= kLongestMagic && start.starts_with("BZh") &&
                        start.substr(4).starts_with("1AY&SY");
  if (is_bzip2 || start.starts_with("\xFD\x37zXZ\0"sv)) {
    const std::string program = is_bzip2 ? "bzip2" : "xz";
    stop(ErrorKind::syntax, "this file is compressed with " + program + "; pipe it through '" +
                                program + " -dc' first");
  }
}

}  // namespace

TextSource::TextSource(Source& raw) : raw_(raw) {
  look_ahead(kLongestMagic, kLongestMagic);
  refuse_other_formats(unused_);
  if (is_gzip(unused_)) inflater_ = std::make_unique<GzipInflater>();
  if (is_zstd(unused_)) inflater_ = std::make_unique<ZstdInflater>();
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
