// The floating-point state of a thread: rounding, flush-to-zero, traps and sticky flags.
#pragma once

#include <cfenv>
#include <cstdint>

namespace treepack {

#if defined(__x86_64__)

// The functions of <cfenv> store and load the whole x87 environment, which costs more than reading
// a small frame does. The library computes with SSE alone, but the C library's conversions take
// their rounding mode from the x87 control word.
class FloatState {
 public:
  // Saves the thread's state, and sets the one that the format is defined in.
  void save_and_reset() {
    sse_ = read_sse();
    x87_ = read_x87();
    if ((sse_ & ~kSseFlags) != kStandardSse) write_sse(kStandardSse);
    if (x87_ != kStandardX87) write_x87(kStandardX87);
  }

  // Must follow `save_and_reset`.
  void restore() const {
    if (read_sse() != sse_) write_sse(sse_);
    if (x87_ != kStandardX87) write_x87(x87_);
  }

 private:
  static constexpr std::uint32_t kSseFlags = 0x3F;
  static constexpr std::uint32_t kStandardSse = 0x1F80;
  static constexpr std::uint16_t kStandardX87 = 0x037F;

  static std::uint32_t read_sse() { return __builtin_ia32_stmxcsr(); }
  static void write_sse(std::uint32_t word) { __builtin_ia32_ldmxcsr(word); }
  static std::uint16_t read_x87() {
    std::uint16_t word = 0;
    asm volatile("fnstcw %0" : "=m"(word));
    return word;
  }
  static void write_x87(std::uint16_t word) { asm volatile("fldcw %0" : : "m"(word)); }

  std::uint32_t sse_ = kStandardSse;
  std::uint16_t x87_ = kStandardX87;
};

#else

class FloatState {
 public:
  void save_and_reset() {
    std::fegetenv(&saved_);
    std::fesetenv(FE_DFL_ENV);
  }
  void restore() const { std::fesetenv(&saved_); }

 private:
  std::fenv_t saved_{};
};

#endif

}  // namespace treepack
