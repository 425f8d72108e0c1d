// Arrow's numbers that C++ has no type for.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "treepack/value.h"

namespace treepack::writing {

// The bits of the float32 that equals a float16. A NaN keeps its payload.
std::uint32_t widen_half(std::uint16_t half);

// `digits` is a signed integer of 4, 8, 16 or 32 bytes. It loses as few trailing zeros as make it
// fit a Decimal; nothing if that is not enough.
std::optional<Decimal> narrow_decimal(std::string_view digits, std::int32_t exponent);

}  // namespace treepack::writing
