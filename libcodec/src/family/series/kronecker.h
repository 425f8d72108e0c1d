// Polynomial products as one product of big integers, which GMP does by FFT when they are long.
#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <span>
#include <vector>

#include "base/budget.h"

namespace treepack {

// Measured cost of a long product, in Budget steps for each limb of one operand.
inline constexpr unsigned kStepsPerProductLimb = 50;
// What a coefficient takes besides its limbs: the header and the allocator's share.
inline constexpr unsigned kBytesPerCoefficient = 48;

// The first `length` coefficients of a * b, reduced by `modulus` unless that is 0. Neither operand
// may be empty or longer than `length`. Passing one span twice squares it, which is faster.
std::vector<mpz_class> multiply_polynomials(std::span<const mpz_class> a,
                                            std::span<const mpz_class> b, std::size_t length,
                                            const mpz_class& modulus, Budget& budget);

}  // namespace treepack
