// The general compressors whose files are read as text.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "failure.h"

namespace treepack::cli {

inline constexpr std::size_t kLongestMagic = 10;

// Decodes one compressed stream, or several end to end.
class Inflater {
 public:
  Inflater() = default;
  Inflater(const Inflater&) = delete;
  Inflater& operator=(const Inflater&) = delete;
  virtual ~Inflater() = default;

  virtual const char* name() const = 0;
  virtual bool starts_stream(std::string_view bytes) const = 0;
  // Takes from the front of `in`, and returns how much of `out` it filled.
  virtual std::size_t step(std::string_view& in, std::span<char> out) = 0;
  bool between_streams() const { return between_streams_; }

 protected:
  [[noreturn]] void refuse(const char* cause) const {
    stop(ErrorKind::corrupt, std::string("the ") + name() + " data cannot be read: " + cause);
  }

  bool between_streams_ = false;
};

// By the first bytes of a file; null if it is not compressed. Fails for a compressor that this
// build cannot read.
std::unique_ptr<Inflater> inflater_for(std::string_view start);

}  // namespace treepack::cli
