// Functions of floats that give the same bits in every build and on every processor.
#pragma once

#include <cfloat>

// The build overrides the usual flags. These checks stop any that it does not know.
#if defined(__FAST_MATH__) || __FINITE_MATH_ONLY__ || (defined(__GCC_IEC_559) && !__GCC_IEC_559)
#error "treepack needs IEEE 754 arithmetic: build it without -ffast-math and the flags it implies"
#endif
static_assert(FLT_EVAL_METHOD == 0 && sizeof(1.0) == sizeof(double),
              "treepack needs each operation rounded to its own type: build it without "
              "-mfpmath=387 and -fsingle-precision-constant");

namespace treepack {

// In an unoptimised build std::isnan is a function, of which the linker may keep the copy that a
// host compiled with -ffast-math, and that one is always false.
inline bool is_nan(double value) { return __builtin_isnan(value); }
inline bool is_finite(double value) { return __builtin_isfinite(value); }

// The encoder chooses by logarithms, and the C library's differ in the last bit from one processor
// to another. These are within a few units of the last place, and exact at the powers of two.
double portable_log2(double value);
double portable_exp2(double power);

}  // namespace treepack
