#include <random>
#include <vector>

#include "base/bits.h"
#include "base/budget.h"
#include "base/range_coder.h"
#include "support.h"

namespace treepack {
namespace {

using namespace std::string_view_literals;

TEST_CASE("varints round-trip at every width") {
  for (unsigned width = 0; width <= 64; ++width) {
    std::string bytes;
    put_varint(bytes, low_mask(width));
    ByteReader in(bytes);
    CHECK(in.varint() == low_mask(width));
    CHECK(in.done());
  }
}

TEST_CASE("a varint has one spelling") {
  for (const auto bad : {"\x80\x00"sv, "\x80"sv, "\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\x02"sv}) {
    CHECK(failure_of([&] { ByteReader(bad).varint(); }) == ErrorKind::corrupt);
  }
}

TEST_CASE("bit fields of any width round-trip with no padding between them") {
  std::mt19937_64 random(1);
  std::vector<std::pair<std::uint64_t, unsigned>> fields;
  std::string bytes;
  BitWriter out(bytes);
  std::uint64_t total = 0;
  for (int i = 0; i < 2000; ++i) {
    const unsigned width = random() % 65;
    fields.emplace_back(random() & low_mask(width), width);
    out.put(fields.back().first, width);
    total += width;
  }
  out.finish();
  CHECK(bytes.size() == (total + 7) / 8);
  BitReader in(bytes);
  for (const auto& field : fields) CHECK(in.get(field.second) == field.first);
  in.finish();
}

TEST_CASE("padding must be zero") {
  BitReader in("\x81"sv);
  CHECK(in.get(1) == 1);
  CHECK(failure_of([&] { in.finish(); }) == ErrorKind::corrupt);
}

template <class Coder>
void code_random_steps(Coder coder, unsigned seed) {
  std::mt19937_64 random(seed);
  for (unsigned step = 0; step < seed; ++step) {
    const auto chance = static_cast<std::uint32_t>(1 + random() % 65535);
    const bool bit = random() % 65536 < chance;
    CHECK(coder.bit(bit && Coder::kEncodes, chance) == bit);
    const auto choice = static_cast<std::uint32_t>(random() % chance);
    CHECK(coder.uniform(Coder::kEncodes ? choice : 0, chance) == choice);
    const unsigned width = random() % 65;
    const std::uint64_t word = random() & low_mask(width);
    CHECK(coder.raw(Coder::kEncodes ? word : 0, width) == word);
  }
  coder.finish();
}

TEST_CASE("the range coder round-trips bits, choices and raw words") {
  for (unsigned seed = 0; seed < 200; ++seed) {
    std::string bytes;
    code_random_steps(RangeEncoder(bytes), seed);
    code_random_steps(RangeDecoder(bytes), seed);
  }
}

TEST_CASE("a code of zeros is read to its end, and no further") {
  for (unsigned bits = 0; bits < 200; ++bits) {
    std::string bytes;
    RangeEncoder encoder(bytes);
    for (unsigned bit = 0; bit < bits; ++bit) encoder.bit(true, 32768);
    encoder.finish();
    CHECK(bytes.size() <= bits / 8);
    RangeDecoder decoder(bytes);
    for (unsigned bit = 0; bit < bits; ++bit) CHECK(decoder.bit(false, 32768));
    decoder.finish();
    CHECK(failure_of([&] { decoder.raw(0, 33); }) == ErrorKind::corrupt);
  }
}

TEST_CASE("a budget refuses a product that overflows") {
  Budget budget{Limits{}};
  CHECK(failure_of([&] { budget.take_memory(std::uint64_t{1} << 63, 2); }) ==
        ErrorKind::over_limit);
}

}  // namespace
}  // namespace treepack
