// How many trees there are: exactly, or modulo the ring's modulus. Each function fails with
// `over_limit` if the ring's budget does not cover it.
#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <vector>

#include "family/definition.h"
#include "family/series/series.h"

namespace treepack {

mpz_class count_family(const FamilyName& name, std::uint32_t size, const SeriesRing& ring);

// These give every size up to `max_size` as the coefficients of a series.
Series count_family_up_to(const FamilyName& name, std::uint32_t max_size, const SeriesRing& ring);
// A series for each height from 0. Fails with `misuse` unless the family is layered.
std::vector<Series> count_by_height(const FamilyName& name, std::uint32_t max_size,
                                    const SeriesRing& ring);
// A series of binary trees for each Strahler number from 0, which is the empty tree's.
std::vector<Series> count_by_strahler(std::uint32_t max_size, const SeriesRing& ring);
// Full binary trees labelled 1 to n so that labels rise from the root.
Series count_increasing(std::uint32_t max_size, const SeriesRing& ring);

}  // namespace treepack
