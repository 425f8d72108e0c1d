#include "summary/decimal_sum.h"

#include <algorithm>
#include <optional>

#include "spelling/number_text.h"

namespace treepack {
namespace {

// From the lowest. Nothing if the sum is negative.
std::optional<std::string> carried_digits(const std::vector<std::int64_t>& places, int sign) {
  std::string digits;
  std::int64_t carry = 0;
  for (std::size_t at = 0; at < places.size() || carry > 0; ++at) {
    if (at < places.size()) carry += sign * places[at];
    const std::int64_t digit = (carry % 10 + 10) % 10;
    digits += static_cast<char>('0' + digit);
    carry = (carry - digit) / 10;
  }
  if (carry < 0) return std::nullopt;
  return digits;
}

}  // namespace

bool DecimalSum::add(std::string_view number, Budget& budget) {
  const std::optional<NumberText> scanned = scan_number(number, '.');
  if (!scanned) return false;
  if (places_.empty()) lowest_power_ = scanned->exponent;
  if (scanned->exponent < lowest_power_) {
    places_.insert(places_.begin(), static_cast<std::size_t>(lowest_power_ - scanned->exponent), 0);
    lowest_power_ = scanned->exponent;
  }
  const std::string_view digits = number.substr(0, number.find_first_of("eE"));
  auto place = static_cast<std::size_t>(scanned->exponent - lowest_power_);
  places_.resize(std::max(places_.size(), place + digits.size()));
  budget.take_work(places_.size() + 16);
  for (auto digit = digits.rbegin(); digit != digits.rend(); ++digit) {
    if (*digit < '0' || *digit > '9') continue;
    places_[place++] += scanned->negative ? '0' - *digit : *digit - '0';
  }
  return true;
}

std::string DecimalSum::text() const {
  constexpr std::int64_t kMostZeros = 20;
  const std::optional<std::string> positive = carried_digits(places_, 1);
  std::string digits = positive ? *positive : carried_digits(places_, -1).value_or("");
  digits.erase(digits.find_last_not_of('0') + 1);
  std::ranges::reverse(digits);
  const std::int64_t lowest =
      digits.empty() ? std::min<std::int64_t>(lowest_power_, 0) : lowest_power_;
  if (digits.empty()) digits.push_back('0');

  const std::int64_t whole_digits = std::ssize(digits) + lowest;
  if (lowest > kMostZeros || whole_digits < -kMostZeros) {
    if (digits.size() > 1) digits.insert(1, 1, '.');
    digits.append("e").append(std::to_string(whole_digits - 1));
  } else if (lowest >= 0) {
    digits.append(static_cast<std::size_t>(lowest), '0');
  } else {
    if (whole_digits < 1) digits.insert(0, static_cast<std::size_t>(1 - whole_digits), '0');
    digits.insert(digits.size() - static_cast<std::size_t>(-lowest), 1, '.');
  }
  if (!positive) digits.insert(0, 1, '-');
  return digits;
}

}  // namespace treepack
