// Polynomial products modulo a small number, by number-theoretic transforms over two primes. For
// long series this is faster than one big integer product, and grows more gently.
#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <span>
#include <vector>

#include "base/budget.h"

namespace treepack {

// Whether the product's coefficients, before reduction, fit the two primes.
bool suits_modular_product(std::size_t shorter_length, const mpz_class& modulus);

// As `multiply_polynomials`, for coefficients below the modulus.
std::vector<mpz_class> modular_product(std::span<const mpz_class> a, std::span<const mpz_class> b,
                                       std::size_t length, const mpz_class& modulus,
                                       Budget& budget);

}  // namespace treepack
