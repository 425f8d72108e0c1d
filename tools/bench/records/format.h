// What the records' benchmark asks of each format.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

namespace treepack::bench {

struct HostNode {
  std::int64_t key = 0;
  float weight = 0;
  HostNode* children[2] = {};
};

// Room for one tree, so that no format's time includes the host's allocator.
class NodePool {
 public:
  explicit NodePool(std::size_t nodes) : nodes_(nodes) {}

  HostNode* make(std::int64_t key, float weight) { return &(nodes_[used_++] = {key, weight}); }
  void clear() { used_ = 0; }

 private:
  std::vector<HostNode> nodes_;
  std::size_t used_ = 0;
};

// Each keeps its buffers and arenas from call to call, and checks what it decodes.
class Format {
 public:
  virtual ~Format() = default;
  // The bytes last until the next call.
  virtual std::string_view encode(HostNode* root) = 0;
  virtual HostNode* decode(std::string_view bytes, NodePool& pool) = 0;

  // For a host whose nodes are the format's own objects, so that nothing is converted. `keep`
  // builds such a tree, and the others write one and read one.
  virtual void keep(HostNode* /*root*/) {}
  virtual void write_kept(std::size_t /*tree*/) {}
  virtual void parse(std::string_view /*bytes*/) {}
};

inline constexpr std::size_t kBufferSize = std::size_t{1} << 20;

std::unique_ptr<Format> make_protobuf();
std::unique_ptr<Format> make_msgpack();
std::unique_ptr<Format> make_flatbuffers();

}  // namespace treepack::bench
