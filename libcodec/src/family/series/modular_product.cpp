#include "family/series/modular_product.h"

#include <algorithm>
#include <bit>
#include <cstdint>

#include "base/bytes.h"
#include "family/series/kronecker.h"
#include "shape/word.h"

namespace treepack {
namespace {

using Polynomial = std::span<const mpz_class>;
using Words = std::vector<std::uint64_t>;

// Arithmetic modulo a prime below 2^62, on values that are only kept below twice the prime.
struct Field {
  std::uint64_t prime;
  std::uint64_t generator;
  // 1 / prime modulo 2^64, since the prime is 1 modulo 2^32.
  std::uint64_t inverse = 2 - prime;

  // Montgomery's product a b / 2^64. Requires a b < prime * 2^64.
  std::uint64_t multiply(std::uint64_t a, std::uint64_t b) const {
    const Wide product = Wide{a} * b;
    const std::uint64_t quotient = static_cast<std::uint64_t>(product) * inverse;
    return static_cast<std::uint64_t>(product >> 64) + prime -
           static_cast<std::uint64_t>(Wide{quotient} * prime >> 64);
  }
  std::uint64_t fold(std::uint64_t sum) const { return std::min(sum, sum - 2 * prime); }
  std::uint64_t reduce(std::uint64_t value) const { return std::min(value, value - prime); }
  // The factor that `multiply` turns into a plain product with `value`.
  std::uint64_t factor(std::uint64_t value) const { return (Wide{value} << 64) % prime; }
  std::uint64_t power(std::uint64_t base, std::uint64_t exponent) const {
    std::uint64_t result = 1;
    for (; exponent > 0; exponent /= 2, base = Wide{base} * base % prime) {
      if (exponent % 2 != 0) result = Wide{result} * base % prime;
    }
    return result;
  }
};

constexpr Field kFirst{(std::uint64_t{69} << 55) + 1, 5};
constexpr Field kSecond{(std::uint64_t{29} << 57) + 1, 3};
constexpr unsigned kBitsOfBothPrimes = 122;
// Below this a big integer product is as fast.
constexpr std::size_t kShortestOperand = 256;

// The root of unity of each block of butterflies: powers in bit-reversed order.
Words block_roots(const Field field, std::uint64_t generator, std::size_t size) {
  Words roots(size / 2);
  roots[0] = field.factor(1);
  for (std::size_t known = 1; known < roots.size(); known *= 2) {
    const std::uint64_t step =
        field.factor(field.power(generator, (field.prime - 1) / (4 * known)));
    for (std::size_t i = 0; i < known; ++i) {
      roots[known + i] = field.reduce(field.multiply(roots[i], step));
    }
  }
  return roots;
}

// Leaves the values in bit-reversed order, which is how `transform_back` takes them.
Words transform(const Field field, Polynomial terms, const Words& roots) {
  Words values(2 * roots.size());
  std::ranges::transform(terms, values.begin(),
                         [](const mpz_class& term) { return term.get_ui(); });
  for (std::size_t half = roots.size(), blocks = 1; half > 0; half /= 2, blocks *= 2) {
    for (std::size_t block = 0; block < blocks; ++block) {
      const std::uint64_t root = roots[block];
      std::uint64_t* low = values.data() + 2 * half * block;
      for (const std::uint64_t* end = low + half; low != end; ++low) {
        const std::uint64_t turned = field.multiply(low[half], root);
        low[half] = field.fold(*low + 2 * field.prime - turned);
        *low = field.fold(*low + turned);
      }
    }
  }
  return values;
}

void transform_back(const Field field, Words& values, const Words& roots) {
  for (std::size_t half = 1, blocks = roots.size(); blocks > 0; half *= 2, blocks /= 2) {
    for (std::size_t block = 0; block < blocks; ++block) {
      const std::uint64_t root = roots[block];
      std::uint64_t* low = values.data() + 2 * half * block;
      for (const std::uint64_t* end = low + half; low != end; ++low) {
        const std::uint64_t high = low[half];
        low[half] = field.multiply(*low + 2 * field.prime - high, root);
        *low = field.fold(*low + high);
      }
    }
  }
}

Words product_in(const Field field, Polynomial a, Polynomial b, std::size_t size) {
  const Words roots = block_roots(field, field.generator, size);
  Words values = transform(field, a, roots);
  const bool is_square = a.data() == b.data() && a.size() == b.size();
  const Words others = is_square ? Words() : transform(field, b, roots);
  const std::uint64_t scale = field.factor(field.factor(field.power(size, field.prime - 2)));
  for (std::size_t i = 0; i < size; ++i) {
    values[i] = field.multiply(field.multiply(values[i], is_square ? values[i] : others[i]), scale);
  }
  transform_back(field, values,
                 block_roots(field, field.power(field.generator, field.prime - 2), size));
  return values;
}

}  // namespace

bool suits_modular_product(std::size_t shorter_length, const mpz_class& modulus) {
  return modulus != 0 && shorter_length >= kShortestOperand &&
         2 * mpz_sizeinbase(modulus.get_mpz_t(), 2) + bit_length(shorter_length) <=
             kBitsOfBothPrimes;
}

std::vector<mpz_class> modular_product(Polynomial a, Polynomial b, std::size_t length,
                                       const mpz_class& modulus, Budget& budget) {
  const std::size_t size = std::bit_ceil(a.size() + b.size() - 1);
  const ScopedMemory values(budget, size, 4 * sizeof(std::uint64_t));
  const ScopedMemory headers(budget, length, kBytesPerCoefficient);
  budget.take_work(size, 2 * bit_length(size));
  const Words firsts = product_in(kFirst, a, b, size);
  const Words seconds = product_in(kSecond, a, b, size);
  // The Chinese remainder theorem: first + kFirst * (second - first) / kFirst modulo kSecond.
  const std::uint64_t divide = kSecond.factor(kSecond.power(kFirst.prime, kSecond.prime - 2));
  std::vector<mpz_class> terms(length);
  for (std::size_t i = 0; i < length; ++i) {
    const std::uint64_t first = kFirst.reduce(firsts[i]);
    const std::uint64_t gap = kSecond.multiply(seconds[i] + kSecond.prime - first, divide);
    const Wide exact = Wide{kSecond.reduce(gap)} * kFirst.prime + first;
    terms[i] = static_cast<std::uint64_t>(exact % modulus.get_ui());
  }
  return terms;
}

}  // namespace treepack
