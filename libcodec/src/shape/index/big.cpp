#include "shape/index/big.h"

#include <algorithm>
#include <vector>

namespace treepack {

void assign_limbs(Big& number, std::span<const Limb> limbs) {
  const auto size = static_cast<mp_size_t>(limbs.size());
  std::copy(limbs.begin(), limbs.end(),
            mpz_limbs_write(number.get_mpz_t(), std::max<mp_size_t>(size, 1)));
  mpz_limbs_finish(number.get_mpz_t(), size);
}

void store_limbs(const Big& number, std::span<Limb> limbs) {
  const std::span<const Limb> used = limbs_of(number);
  std::fill(std::copy(used.begin(), used.end(), limbs.begin()), limbs.end(), 0);
}

std::uint64_t bits_in(const Big& number) {
  return number == 0 ? 0 : mpz_sizeinbase(number.get_mpz_t(), 2);
}

std::uint64_t width_below(const Big& count) {
  if (count <= 1) return 0;
  const std::uint64_t bits = bits_in(count);
  const bool power_of_two = mpz_scan1(count.get_mpz_t(), 0) == bits - 1;
  return power_of_two ? bits - 1 : bits;
}

void put_limbs(BitWriter& out, const Limb* limbs, std::uint64_t width) {
  for (; width >= 64; width -= 64) out.put(*limbs++, 64);
  if (width > 0) out.put(*limbs, static_cast<unsigned>(width));
}

void get_limbs(BitReader& in, Limb* limbs, std::uint64_t width) {
  for (; width >= 64; width -= 64) *limbs++ = in.get(64);
  if (width > 0) *limbs = in.get(static_cast<unsigned>(width));
}

void put_big(BitWriter& out, const Big& number, std::uint64_t width) {
  std::vector<Limb> limbs(limbs_for(width));
  store_limbs(number, limbs);
  put_limbs(out, limbs.data(), width);
}

Big get_big(BitReader& in, std::uint64_t width) {
  require(width <= in.bits_left(), "an index runs past the end of its section");
  std::vector<Limb> limbs(limbs_for(width));
  get_limbs(in, limbs.data(), width);
  Big number;
  assign_limbs(number, limbs);
  return number;
}

Big binomial(std::uint64_t n, std::uint64_t k) {
  Big count;
  mpz_bin_uiui(count.get_mpz_t(), n, k);
  return count;
}

Big catalan(std::uint64_t n) {
  Big count = binomial(2 * n, n);
  mpz_divexact_ui(count.get_mpz_t(), count.get_mpz_t(), n + 1);
  return count;
}

}  // namespace treepack
