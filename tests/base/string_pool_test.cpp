#include "base/string_pool.h"

#include <map>
#include <random>

#include "support.h"

namespace treepack {
namespace {

TEST_CASE("strings are numbered by first use, singly or many at a time") {
  std::mt19937 random(1);
  std::map<std::string, std::uint64_t> expected;
  StringPool pool;
  for (std::size_t count = 0; count < 100; ++count) {
    std::vector<std::string> texts;
    while (texts.size() < count) texts.emplace_back(random() % 40, 'a' + random() % 26);
    std::vector<std::uint64_t> numbers(count);
    pool.intern_each(std::vector<std::string_view>(texts.begin(), texts.end()), numbers.data());
    if (count % 7 == 0) pool.drop_index();
    for (std::size_t at = 0; at < count; ++at) {
      CHECK(numbers[at] == expected.emplace(texts[at], expected.size()).first->second);
      CHECK(pool.intern(texts[at]) == numbers[at]);
    }
  }
  CHECK(pool.size() == expected.size());
}

}  // namespace
}  // namespace treepack
