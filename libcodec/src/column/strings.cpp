#include "column/strings.h"

#include "column/blob.h"
#include "column/integers.h"

namespace treepack {
namespace {

enum Coding : unsigned { kLengths, kTerminated, kModelled };

StringPool read_with_lengths(ByteReader& in, std::uint32_t count, Budget& budget) {
  const Words lengths = read_integers(in, count, budget);
  const std::string bytes = read_blob(in, budget);
  const ScopedMemory copy(budget, bytes.size(), 2);
  ByteReader rest(bytes);
  StringPool strings;
  for (const std::uint64_t length : lengths) strings.add(rest.take(length));
  rest.finish();
  return strings;
}

StringPool read_terminated(ByteReader& in, std::uint32_t count, Budget& budget) {
  const std::string bytes = read_blob(in, budget);
  const ScopedMemory copy(budget, bytes.size(), 2);
  ByteReader rest(bytes);
  StringPool strings;
  while (strings.size() < count) {
    strings.add(rest.take(rest.rest().find('\0')));
    rest.byte();
  }
  rest.finish();
  return strings;
}

}  // namespace

void write_plain_strings(const StringPool& strings, std::string& out) {
  const std::string_view all = strings.all_bytes();
  if (all.find('\0') != std::string_view::npos) {
    Words lengths;
    for (std::uint32_t id = 0; id < strings.size(); ++id) lengths.push_back(strings[id].size());
    put_byte(out, kLengths);
    write_integers(lengths, out);
    return write_blob(all, BlobEffort::thorough, out);
  }
  std::string terminated;
  terminated.reserve(all.size() + strings.size());
  for (std::uint32_t id = 0; id < strings.size(); ++id) (terminated += strings[id]) += '\0';
  put_byte(out, kTerminated);
  write_blob(terminated, BlobEffort::thorough, out);
}

StringPool read_strings(ByteReader& in, Subject& subject, std::uint32_t count) {
  Budget& budget = subject.surroundings().budget();
  budget.take_memory(count, 2 * sizeof(std::uint32_t));
  const unsigned coding = in.byte();
  if (coding == kLengths) return read_with_lengths(in, count, budget);
  if (coding == kTerminated) return read_terminated(in, count, budget);
  fail_unknown("string coding", coding);
}

}  // namespace treepack
