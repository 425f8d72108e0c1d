// The host's floating-point state changes no result, and is its own whenever its code runs.
#include <doctest/doctest.h>

#include <array>
#include <cfenv>
#include <cstdio>
#include <functional>
#include <random>
#include <string>
#include <tuple>

#include "treepack/file.h"
#include "treepack/pack_text.h"
#include "treepack/stream.h"
#include "treepack/treepack.h"
#include "treepack/unpack_text.h"

namespace treepack {
namespace {

#if defined(__x86_64__)
constexpr std::uint64_t kFlushToZero = 0x8040;
std::uint64_t control_register() { return __builtin_ia32_stmxcsr(); }
void set_control_register(std::uint64_t word) { __builtin_ia32_ldmxcsr(word); }
#elif defined(__aarch64__)
constexpr std::uint64_t kFlushToZero = 1 << 24;
std::uint64_t control_register() {
  std::uint64_t word = 0;
  asm volatile("mrs %0, fpcr" : "=r"(word));
  return word;
}
void set_control_register(std::uint64_t word) { asm volatile("msr fpcr, %0" : : "r"(word)); }
#else
constexpr std::uint64_t kFlushToZero = 0;
std::uint64_t control_register() { return 0; }
void set_control_register(std::uint64_t) {}
#endif

auto current_state() {
  return std::tuple(std::fegetround(), std::fetestexcept(FE_ALL_EXCEPT), control_register());
}

struct Oddity {
  std::string name;
  void (*set)();
};

const std::array<Oddity, 7> kOddities{{
    {"no flag raised", [] {}},
    {"a flag raised", [] { std::feraiseexcept(FE_DIVBYZERO); }},
    {"rounding upward", [] { std::fesetround(FE_UPWARD); }},
    {"rounding downward", [] { std::fesetround(FE_DOWNWARD); }},
    {"rounding toward zero", [] { std::fesetround(FE_TOWARDZERO); }},
    {"flush to zero", [] { set_control_register(control_register() | kFlushToZero); }},
    {"traps", [] { feenableexcept(FE_ALL_EXCEPT); }},
}};

// Runs `work` in each odd state. It must give `expected`, and leave the state alone.
void check_in_each_state(const std::string& expected, const std::function<std::string()>& work) {
  for (const Oddity& oddity : kOddities) {
    std::fesetenv(FE_DFL_ENV);
    oddity.set();
    const auto before = current_state();
    const std::string found = work();
    const auto after = current_state();
    std::fesetenv(FE_DFL_ENV);
    INFO(oddity.name);
    CHECK((found == expected));
    CHECK((after == before));
  }
}

// Each parent has the mean and the sum of its children, which the encoder stores as formulas.
std::string related_floats() {
  std::mt19937_64 random(5);
  const auto fraction = [&] { return static_cast<double>(random() >> 11) * 0x1p-53; };
  const auto values = [](double single, double sum, double tiny) {
    std::array<char, 128> text{};
    std::snprintf(text.data(), text.size(), R"({"single":%.9g,"sum":%.17g,"tiny":%.17g)",
                  static_cast<float>(single), sum, tiny);
    return std::string(text.data());
  };
  std::string text;
  for (int tree = 0; tree < 300; ++tree) {
    const std::array left{fraction(), fraction() / 7, fraction() * 1e-310};
    const std::array right{fraction(), fraction() * 3, fraction() * 1e-310};
    text += values(left[0] + right[0], left[1] + right[1], left[2] + right[2]) + ",\"children\":[" +
            values(left[0], left[1], left[2]) + "}," + values(right[0], right[1], right[2]) +
            "}]}\n";
  }
  return text;
}

std::string packed(std::string_view text, bool modelled, unsigned threads) {
  PackOptions options;
  options.modelled = modelled;
  options.threads = threads;
  options.block_size = text.size() / 3;
  MemorySource source(text);
  std::string file;
  StringSink sink(file);
  return pack_text(source, sink, options) ? file : "failed";
}

std::string unpacked(std::string_view file, const char* format, unsigned threads) {
  MemorySource source(file);
  std::string text;
  StringSink sink(text);
  return unpack_text(source, sink, {.to = format, .threads = threads}) ? text : "failed";
}

// Fetches each block and writes it again, which shows every bit of every value.
std::string copied(std::string_view file) {
  const MemorySource source(file);
  const Result<FileReader> reader = FileReader::open(source);
  std::string copy;
  StringSink sink(copy);
  Result<Writer> writer = Writer::create(sink);
  for (std::size_t block = 0; block < reader->block_count(); ++block) {
    const Result<Forest> forest = reader->read_block(block);
    if (!forest || !writer->write(*forest)) return "failed";
  }
  return writer->finish() ? copy : "failed";
}

TEST_CASE("packing, unpacking and copying give the same bytes in any state, on any thread") {
  const std::string text = related_floats();
  for (const bool modelled : {true, false}) {
    CAPTURE(modelled);
    const std::string file = packed(text, modelled, 1);
    REQUIRE(unpacked(file, "", 1) == text);
    for (const unsigned threads : {1, 3}) {
      CAPTURE(threads);
      check_in_each_state(file, [&] { return packed(text, modelled, threads); });
      check_in_each_state(text, [&] { return unpacked(file, "", threads); });
    }
    check_in_each_state(unpacked(file, "csv", 1), [&] { return unpacked(file, "csv", 1); });
    REQUIRE(copied(file) != "failed");
    check_in_each_state(copied(file), [&] { return copied(file); });
  }
}

// Counts the calls that find another state than the one that it was made in.
class WatchfulFile final : public Source, public AppendTarget {
 public:
  explicit WatchfulFile(std::string contents = {}) : bytes(std::move(contents)) {}

  void look() const { strange_calls += current_state() != expected_ ? 1 : 0; }

  Result<std::size_t> read(std::span<char> buffer) override {
    look();
    const std::size_t count = bytes.copy(buffer.data(), buffer.size(), position_);
    position_ += count;
    return count;
  }
  std::uint64_t size() const override { return look(), bytes.size(); }
  Status read_at(std::uint64_t offset, std::span<char> buffer) const override {
    return look(), MemorySource(bytes).read_at(offset, buffer);
  }
  Status write(std::string_view more) override { return look(), bytes += more, Status{}; }
  Status sync() override { return look(), Status{}; }
  Status truncate(std::uint64_t size) override { return look(), bytes.resize(size), Status{}; }

  std::string bytes;
  mutable int strange_calls = 0;

 private:
  decltype(current_state()) expected_ = current_state();
  std::size_t position_ = 0;
};

TEST_CASE("sources, sinks and warnings run in the host's state") {
  const std::string text = related_floats() + "{\"unclosed\":";
  check_in_each_state("0 strange calls", [&] {
    WatchfulFile source(text);
    WatchfulFile file;
    WatchfulFile out;
    int warnings = 0;
    const auto warn = [&](const auto&) { out.look(), ++warnings; };
    PackOptions options;
    options.lenient = true;
    options.on_warning = warn;
    bool worked = pack_text(source, file, options).ok() && warnings > 0;
    worked &= unpack_text_by_index(file, out, {.to = "shape", .on_warning = warn}).ok();
    const Forest tree = *FileReader::open(file)->read_tree(0);
    file.bytes.pop_back();
    worked &= Appender::open(file)->append(tree).ok();
    const int strange_calls = source.strange_calls + file.strange_calls + out.strange_calls;
    return worked ? std::to_string(strange_calls) + " strange calls" : "failed";
  });
}

TEST_CASE("a state that a callback sets is kept for the host, and does not reach the library") {
  const std::string text = related_floats();
  const auto write = [](void* user, const void* bytes, std::size_t size) {
    static_cast<std::string*>(user)->append(static_cast<const char*>(bytes), size);
    return std::fesetround(FE_UPWARD);
  };
  const std::string file = packed(text, true, 1);
  std::string restored;
  treepack_context* const context = treepack_context_new();
  const treepack_status status =
      treepack_unpack_text(context, file.data(), file.size(), nullptr, write, &restored);
  const int rounding = std::fegetround();
  std::fesetenv(FE_DFL_ENV);
  treepack_context_free(context);
  CHECK(status == TREEPACK_OK);
  CHECK(rounding == FE_UPWARD);
  CHECK((restored == text));
}

}  // namespace
}  // namespace treepack
