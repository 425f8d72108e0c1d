// Format: models.md, "The mixer".

#include "model/logistic.h"

namespace treepack {
namespace {

// 65536 / (1 + e^-x) for x from -12 to 12 in halves, rounded and kept within 1 to 65535.
constexpr std::array<int, 49> kKnots = {
    1,     1,     1,     2,     3,     5,     8,     13,    22,    36,    60,    98,    162,
    267,   439,   720,   1179,  1921,  3108,  4971,  7812,  11955, 17625, 24743, 32768, 40793,
    47911, 53581, 57724, 60565, 62428, 63615, 64357, 64816, 65097, 65269, 65374, 65438, 65476,
    65500, 65514, 65523, 65528, 65531, 65533, 65534, 65535, 65535, 65535};

}  // namespace

constexpr std::array<std::uint16_t, 2 * kLogOddsLimit> kSquash = [] {
  std::array<std::uint16_t, 2 * kLogOddsLimit> table{};
  for (std::size_t at = 0; at < table.size(); ++at) {
    const int along = static_cast<int>(at % 128);
    table[at] = static_cast<std::uint16_t>(
        (kKnots[at / 128] * (128 - along) + kKnots[at / 128 + 1] * along) / 128);
  }
  return table;
}();

}  // namespace treepack
