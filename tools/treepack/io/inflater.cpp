#include "io/inflater.h"

#define ZLIB_CONST
#include <zlib.h>
#include <zstd.h>
#ifdef TREEPACK_HAS_XZ
#include <lzma.h>
#endif
#ifdef TREEPACK_HAS_BZIP2
#include <bzlib.h>
#endif

#include <algorithm>
#include <climits>
#include <new>

namespace treepack::cli {
namespace {

bool is_xz(std::string_view start) {
  return start.starts_with(std::string_view("\xFD\x37zXZ\0", 6));
}

// A block follows, or the end of an empty stream.
bool is_bzip2(std::string_view start) {
  return start.size() >= kLongestMagic && start.starts_with("BZh") &&
         (start.substr(4).starts_with("1AY&SY") || start.substr(4).starts_with("\x17rE8P\x90"));
}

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

#ifdef TREEPACK_HAS_XZ
class XzInflater final : public Inflater {
 public:
  XzInflater() { begin_stream(); }
  ~XzInflater() override { lzma_end(&stream_); }

  const char* name() const override { return "xz"; }
  bool starts_stream(std::string_view bytes) const override { return is_xz(bytes); }

  std::size_t step(std::string_view& in, std::span<char> out) override {
    if (between_streams_) begin_stream();
    stream_.next_in = reinterpret_cast<const std::uint8_t*>(in.data());
    stream_.avail_in = in.size();
    stream_.next_out = reinterpret_cast<std::uint8_t*>(out.data());
    stream_.avail_out = out.size();
    const lzma_ret code = lzma_code(&stream_, LZMA_RUN);
    if (code == LZMA_MEM_ERROR) throw std::bad_alloc();
    if (code != LZMA_OK && code != LZMA_STREAM_END && code != LZMA_BUF_ERROR) {
      refuse(code == LZMA_OPTIONS_ERROR ? "it needs a newer liblzma" : "it is damaged");
    }
    between_streams_ = code == LZMA_STREAM_END;
    in.remove_prefix(in.size() - stream_.avail_in);
    return out.size() - stream_.avail_out;
  }

 private:
  void begin_stream() {
    if (lzma_stream_decoder(&stream_, UINT64_MAX, 0) != LZMA_OK) throw std::bad_alloc();
  }

  lzma_stream stream_{};
};
#endif

#ifdef TREEPACK_HAS_BZIP2
class Bzip2Inflater final : public Inflater {
 public:
  Bzip2Inflater() { begin_stream(); }
  ~Bzip2Inflater() override { BZ2_bzDecompressEnd(&stream_); }

  const char* name() const override { return "bzip2"; }
  bool starts_stream(std::string_view bytes) const override { return is_bzip2(bytes); }

  std::size_t step(std::string_view& in, std::span<char> out) override {
    if (between_streams_) {
      BZ2_bzDecompressEnd(&stream_);
      begin_stream();
    }
    const auto room = static_cast<unsigned>(std::min<std::size_t>(out.size(), UINT_MAX));
    stream_.next_in = const_cast<char*>(in.data());  // It is only read.
    stream_.avail_in = static_cast<unsigned>(in.size());
    stream_.next_out = out.data();
    stream_.avail_out = room;
    const int code = BZ2_bzDecompress(&stream_);
    if (code == BZ_MEM_ERROR) throw std::bad_alloc();
    if (code != BZ_OK && code != BZ_STREAM_END) refuse("it is damaged");
    between_streams_ = code == BZ_STREAM_END;
    in.remove_prefix(in.size() - stream_.avail_in);
    return room - stream_.avail_out;
  }

 private:
  void begin_stream() {
    if (BZ2_bzDecompressInit(&stream_, 0, 0) != BZ_OK) throw std::bad_alloc();
  }

  bz_stream stream_{};
};
#endif

}  // namespace

std::unique_ptr<Inflater> inflater_for(std::string_view start) {
  if (is_gzip(start)) return std::make_unique<GzipInflater>();
  if (is_zstd(start)) return std::make_unique<ZstdInflater>();
#ifdef TREEPACK_HAS_XZ
  if (is_xz(start)) return std::make_unique<XzInflater>();
#endif
#ifdef TREEPACK_HAS_BZIP2
  if (is_bzip2(start)) return std::make_unique<Bzip2Inflater>();
#endif
  if (!is_xz(start) && !is_bzip2(start)) return nullptr;
  const std::string program = is_xz(start) ? "xz" : "bzip2";
  stop(ErrorKind::syntax, "this file is compressed with " + program +
                              ", which treepack was built without; pipe it through '" + program +
                              " -dc' first");
}

}  // namespace treepack::cli
