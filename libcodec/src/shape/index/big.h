// Big numbers. GMP aborts when it cannot allocate, so charge the Budget before one grows.
#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <span>

#include "base/bits.h"
#include "shape/word.h"

namespace treepack {

using Big = mpz_class;

inline std::span<const Limb> limbs_of(const Big& number) {
  return {mpz_limbs_read(number.get_mpz_t()), mpz_size(number.get_mpz_t())};
}

void assign_limbs(Big& number, std::span<const Limb> limbs);
// Pads with zeros. Requires that the number fits.
void store_limbs(const Big& number, std::span<Limb> limbs);

// 0 for zero.
std::uint64_t bits_in(const Big& number);
// The bits that an index below `count` takes: the bit length of count - 1.
std::uint64_t width_below(const Big& count);

// A field of any width, in limbs_for(width) limbs whose other bits are zero.
void put_limbs(BitWriter& out, const Limb* limbs, std::uint64_t width);
void get_limbs(BitReader& in, Limb* limbs, std::uint64_t width);

void put_big(BitWriter& out, const Big& number, std::uint64_t width);
Big get_big(BitReader& in, std::uint64_t width);

Big binomial(std::uint64_t n, std::uint64_t k);
// The binary trees of n nodes.
Big catalan(std::uint64_t n);

}  // namespace treepack
