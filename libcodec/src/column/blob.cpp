// Format: blocks.md, "Blobs".

#include "column/blob.h"

#include <zstd.h>
#include <zstd_errors.h>

#include <algorithm>
#include <new>

#include "column/head_primer.h"
#include "model/text_model.h"

namespace treepack {
namespace {

enum BlobCoding : unsigned { kRaw, kZstd, kTextModel };

// A Zstandard frame has about ten bytes of its own.
constexpr std::size_t kShortestForZstd = 32;

// The text model is slow, and what is longer than this is rarely the kind of text that it suits.
constexpr std::size_t kLongestToModel = std::size_t{4} << 20;

TextHint no_hint(std::uint32_t /*number*/, const StringPool& /*earlier*/) { return {}; }

std::string compress(std::string_view bytes, int level) {
  std::string frame(ZSTD_compressBound(bytes.size()), '\0');
  const std::size_t size =
      ZSTD_compress(frame.data(), frame.size(), bytes.data(), bytes.size(), level);
  // With room for the worst case, only memory can be lacking.
  if (ZSTD_isError(size) != 0) throw std::bad_alloc();
  frame.resize(size);
  return frame;
}

std::string decompress(std::string_view frame, std::size_t size) {
  // The library would also take skippable frames and, if built so, its obsolete formats.
  require(frame.size() >= 4 && load<std::uint32_t>(frame.data()) == ZSTD_MAGICNUMBER &&
              ZSTD_findFrameCompressedSize(frame.data(), frame.size()) == frame.size() &&
              ZSTD_getFrameContentSize(frame.data(), frame.size()) == size,
          "a blob is not one Zstandard frame of its stated size");
  // A size out of all proportion is believed only as far as the frame bears it out.
  for (std::size_t room = (std::size_t{1} << 22) + 32 * frame.size();; room *= 8) {
    std::string bytes(std::min(room, size), '\0');
    const std::size_t result =
        ZSTD_decompress(bytes.data(), bytes.size(), frame.data(), frame.size());
    const ZSTD_ErrorCode error = ZSTD_getErrorCode(result);
    if (error == ZSTD_error_memory_allocation) throw std::bad_alloc();
    if (error == ZSTD_error_dstSize_tooSmall && room < size) continue;
    require(result == size, "a Zstandard frame is damaged");
    return bytes;
  }
}

}  // namespace

void write_blob(std::string_view bytes, BlobEffort effort, std::string& out) {
  BlobCoding coding = kRaw;
  std::string best;
  const auto consider = [&](BlobCoding other, std::string_view stored) {
    std::string sized;
    put_sized(sized, stored);
    if (sized.size() >= (coding == kRaw ? bytes.size() : best.size())) return;
    coding = other;
    best = std::move(sized);
  };
  if (effort != BlobEffort::none && bytes.size() >= kShortestForZstd) {
    consider(kZstd, compress(bytes, effort == BlobEffort::quick ? 1 : 4));
  }
  if (effort == BlobEffort::modelled && bytes.size() <= kLongestToModel) {
    StringPool whole;
    whole.add(bytes);
    consider(kTextModel, encode_text_model(whole, no_hint, {.primer = kHeadPrimer}));
  }
  put_varint(out, std::uint64_t{bytes.size()} * 4 + coding);
  out += coding == kRaw ? bytes : best;
}

std::uint64_t stored_blob_size(std::string_view start) {
  ByteReader in(start);
  const std::uint64_t tag = in.varint();
  const std::uint64_t stored = tag % 4 == kRaw ? tag / 4 : in.varint();
  return std::min(stored, UINT64_MAX - kLongestBlobStart) + (start.size() - in.rest().size());
}

std::string read_blob(ByteReader& in, Budget& budget) {
  const std::uint64_t tag = in.varint();
  const std::uint64_t size = tag / 4;
  const std::string_view stored = tag % 4 == kRaw ? in.take(size) : in.sized();
  budget.take_memory(size);
  budget.take_work(size);
  if (tag % 4 == kRaw) return std::string(stored);
  if (tag % 4 == kZstd) return decompress(stored, size);
  if (tag % 4 == kTextModel) {
    return std::string(
        decode_text_model(stored, 1, size, no_hint, {.primer = kHeadPrimer}, budget).all_bytes());
  }
  fail_unknown("blob coding", tag % 4);
}

}  // namespace treepack
