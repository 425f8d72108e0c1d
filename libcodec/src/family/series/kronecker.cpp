#include "family/series/kronecker.h"

#include <algorithm>

#include "base/bits.h"
#include "family/series/modular_product.h"

namespace treepack {
namespace {

using Polynomial = std::span<const mpz_class>;

static_assert(GMP_NUMB_BITS == 64, "slots are cut from 64-bit limbs");

// An operand this short is faster to multiply term by term.
constexpr std::size_t kShortOperand = 6;
// Both operands, their product and GMP's scratch space, in units of one operand.
constexpr unsigned kWorkingCopies = 12;

std::size_t bits_of(const mpz_class& value) { return mpz_sizeinbase(value.get_mpz_t(), 2); }

// Bits that hold any kept coefficient and its sign. Higher slots may overflow, since carries only
// travel upwards.
std::size_t slot_width(Polynomial a, Polynomial b, std::size_t length) {
  std::vector<std::size_t> widest_so_far(b.size());
  std::size_t widest = 0;
  for (std::size_t j = 0; j < b.size(); ++j) {
    widest = std::max(widest, bits_of(b[j]));
    widest_so_far[j] = widest;
  }
  for (std::size_t i = 0; i < a.size(); ++i) {
    widest = std::max(widest, bits_of(a[i]) + widest_so_far[std::min(b.size(), length - i) - 1]);
  }
  return widest + bit_length(std::min(a.size(), b.size())) + 1;
}

// The magnitudes of the coefficients that have the given sign, each in its slot.
mpz_class pack_sign(Polynomial terms, std::size_t slot, int sign) {
  mpz_class packed;
  const auto limb_count = static_cast<mp_size_t>(terms.size() * slot / 64 + 2);
  mp_limb_t* limbs = mpz_limbs_write(packed.get_mpz_t(), limb_count);
  std::fill_n(limbs, limb_count, 0);
  for (std::size_t i = 0; i < terms.size(); ++i) {
    if (sgn(terms[i]) != sign) continue;
    const mp_limb_t* from = mpz_limbs_read(terms[i].get_mpz_t());
    mp_limb_t* to = limbs + i * slot / 64;
    const unsigned shift = i * slot % 64;
    for (std::size_t k = 0; k < mpz_size(terms[i].get_mpz_t()); ++k) {
      to[k] |= from[k] << shift;
      if (shift != 0) to[k + 1] |= from[k] >> (64 - shift);
    }
  }
  mpz_limbs_finish(packed.get_mpz_t(), limb_count);
  return packed;
}

mpz_class pack(Polynomial terms, std::size_t slot) {
  mpz_class packed = pack_sign(terms, slot, 1);
  if (std::any_of(terms.begin(), terms.end(), [](const mpz_class& term) { return term < 0; })) {
    packed -= pack_sign(terms, slot, -1);
  }
  return packed;
}

void read_slot(const mpz_class& packed, std::size_t first_bit, std::size_t slot, mpz_class& field) {
  const auto limb_count = static_cast<mp_size_t>(slot / 64 + 1);
  const auto first = static_cast<mp_size_t>(first_bit / 64);
  const unsigned shift = first_bit % 64;
  mp_limb_t* to = mpz_limbs_write(field.get_mpz_t(), limb_count);
  for (mp_size_t k = 0; k < limb_count; ++k) {
    to[k] = mpz_getlimbn(packed.get_mpz_t(), first + k) >> shift;
    if (shift != 0) to[k] |= mpz_getlimbn(packed.get_mpz_t(), first + k + 1) << (64 - shift);
  }
  to[limb_count - 1] &= low_mask(slot % 64);
  mpz_limbs_finish(field.get_mpz_t(), limb_count);
}

void reduce_into(mpz_class& to, const mpz_class& value, const mpz_class& modulus) {
  if (modulus == 0 || value == 0) {
    to = value;
  } else if (modulus.fits_ulong_p()) {
    to = mpz_fdiv_ui(value.get_mpz_t(), modulus.get_ui());
  } else {
    mpz_mod(to.get_mpz_t(), value.get_mpz_t(), modulus.get_mpz_t());
  }
}

// A slot with its top bit set holds a negative coefficient, which borrowed from the next slot.
void unpack(const mpz_class& packed, std::size_t slot, const mpz_class& modulus,
            std::vector<mpz_class>& terms) {
  const mpz_class slot_range = mpz_class(1) << slot;
  mpz_class field;
  bool borrowed = false;
  for (std::size_t i = 0; i < terms.size(); ++i) {
    read_slot(packed, i * slot, slot, field);
    if (borrowed) ++field;
    borrowed = bits_of(field) >= slot;
    if (borrowed) field -= slot_range;
    if (packed < 0) field = -field;
    reduce_into(terms[i], field, modulus);
  }
}

void multiply_by_terms(Polynomial a, Polynomial b, const mpz_class& modulus,
                       std::vector<mpz_class>& terms) {
  mpz_class sum;
  for (std::size_t k = 0; k < terms.size(); ++k) {
    sum = 0;
    for (std::size_t i = k < b.size() ? 0 : k - b.size() + 1; i < a.size() && i <= k; ++i) {
      mpz_addmul(sum.get_mpz_t(), a[i].get_mpz_t(), b[k - i].get_mpz_t());
    }
    reduce_into(terms[k], sum, modulus);
  }
}

}  // namespace

std::vector<mpz_class> multiply_polynomials(Polynomial a, Polynomial b, std::size_t length,
                                            const mpz_class& modulus, Budget& budget) {
  if (a.size() > b.size()) std::swap(a, b);
  length = std::min(length, a.size() + b.size() - 1);
  if (suits_modular_product(a.size(), modulus))
    return modular_product(a, b, length, modulus, budget);
  const std::size_t slot = slot_width(a, b, length);
  const std::size_t limbs = b.size() * slot / 64 + 1;
  const bool is_short = a.size() <= kShortOperand;
  const ScopedMemory operands(budget, limbs, 8 * (is_short ? 2 : kWorkingCopies));
  const ScopedMemory headers(budget, length, kBytesPerCoefficient);
  const bool is_cheap =
      is_short && std::ranges::all_of(a, [](const mpz_class& term) { return bits_of(term) < 256; });
  budget.take_work(limbs + length, is_cheap ? 4 * a.size() : kStepsPerProductLimb);

  std::vector<mpz_class> terms(length);
  if (is_short) {
    multiply_by_terms(a, b, modulus, terms);
    return terms;
  }
  mpz_class packed = pack(a, slot);
  if (a.data() == b.data() && a.size() == b.size()) {
    packed *= packed;
  } else {
    packed *= pack(b, slot);
  }
  unpack(packed, slot, modulus, terms);
  return terms;
}

}  // namespace treepack
