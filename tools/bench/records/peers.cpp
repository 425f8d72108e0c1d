// The other formats, each used as its manual suggests for recursive data.
// NOLINTBEGIN(misc-no-recursion): the trees are random search trees, of logarithmic depth.
#include <google/protobuf/arena.h>

#include <msgpack.hpp>
#include <stdexcept>

#include "format.h"
#include "tree.pb.h"
#include "tree_generated.h"

namespace treepack::bench {
namespace {

class Protobuf final : public Format {
 public:
  std::string_view encode(HostNode* root) override {
    arena_.Reset();
    return write(*build(*root, arena_));
  }
  HostNode* decode(std::string_view bytes, NodePool& pool) override {
    parse(bytes);
    return rebuild(*parsed_, pool);
  }

  void keep(HostNode* root) override { kept_.push_back(build(*root, lasting_arena_)); }
  void write_kept(std::size_t tree) override { write(*kept_[tree]); }
  void parse(std::string_view bytes) override {
    arena_.Reset();
    parsed_ = Arena::CreateMessage<proto::Tree>(&arena_);
    if (!parsed_->ParseFromArray(bytes.data(), static_cast<int>(bytes.size()))) {
      throw std::runtime_error("not a message");
    }
  }

 private:
  using Arena = google::protobuf::Arena;

  static void fill(const HostNode& node, proto::Tree& message) {
    message.set_key(node.key);
    message.set_weight(node.weight);
    if (node.children[0] != nullptr) fill(*node.children[0], *message.mutable_left());
    if (node.children[1] != nullptr) fill(*node.children[1], *message.mutable_right());
  }
  static proto::Tree* build(const HostNode& root, Arena& arena) {
    auto* message = Arena::CreateMessage<proto::Tree>(&arena);
    fill(root, *message);
    return message;
  }
  static HostNode* rebuild(const proto::Tree& message, NodePool& pool) {
    HostNode* node = pool.make(message.key(), message.weight());
    if (message.has_left()) node->children[0] = rebuild(message.left(), pool);
    if (message.has_right()) node->children[1] = rebuild(message.right(), pool);
    return node;
  }
  std::string_view write(const proto::Tree& message) {
    const std::size_t size = message.ByteSizeLong();
    message.SerializeWithCachedSizesToArray(reinterpret_cast<std::uint8_t*>(buffer_.data()));
    return {buffer_.data(), size};
  }

  std::vector<char> buffer_ = std::vector<char>(kBufferSize);
  std::vector<char> first_block_ = std::vector<char>(kBufferSize);
  Arena arena_{first_block_.data(), first_block_.size()};
  Arena lasting_arena_;
  std::vector<proto::Tree*> kept_;
  proto::Tree* parsed_ = nullptr;
};

// A node is the array [key, weight, left, right], and no node is nil.
class MessagePack final : public Format {
 public:
  std::string_view encode(HostNode* root) override {
    buffer_.clear();
    put(root);
    return {buffer_.data(), buffer_.size()};
  }
  HostNode* decode(std::string_view bytes, NodePool& pool) override {
    zone_.clear();
    return rebuild(msgpack::unpack(zone_, bytes.data(), bytes.size()), pool);
  }

 private:
  void put(const HostNode* node) {
    if (node == nullptr) {
      packer_.pack_nil();
      return;
    }
    packer_.pack_array(4).pack_int64(node->key).pack_float(node->weight);
    for (const HostNode* child : node->children) put(child);
  }
  static HostNode* rebuild(const msgpack::object& object, NodePool& pool) {
    if (object.is_nil()) return nullptr;
    if (object.type != msgpack::type::ARRAY || object.via.array.size != 4) {
      throw std::runtime_error("not a node");
    }
    const msgpack::object* fields = object.via.array.ptr;
    HostNode* node = pool.make(fields[0].as<std::int64_t>(), fields[1].as<float>());
    for (const int side : {0, 1}) node->children[side] = rebuild(fields[2 + side], pool);
    return node;
  }

  msgpack::sbuffer buffer_{kBufferSize};
  msgpack::packer<msgpack::sbuffer> packer_{buffer_};
  msgpack::zone zone_{kBufferSize};
};

class FlatBuffers final : public Format {
 public:
  std::string_view encode(HostNode* root) override {
    builder_.Clear();
    builder_.Finish(put(root));
    return {reinterpret_cast<const char*>(builder_.GetBufferPointer()), builder_.GetSize()};
  }
  HostNode* decode(std::string_view bytes, NodePool& pool) override {
    flatbuffers::Verifier verifier(reinterpret_cast<const std::uint8_t*>(bytes.data()),
                                   bytes.size());
    if (!flat::VerifyTreeBuffer(verifier)) throw std::runtime_error("not a buffer");
    return rebuild(flat::GetTree(bytes.data()), pool);
  }

 private:
  flatbuffers::Offset<flat::Tree> put(const HostNode* node) {
    if (node == nullptr) return {};
    const auto left = put(node->children[0]);
    const auto right = put(node->children[1]);
    return flat::CreateTree(builder_, static_cast<std::int32_t>(node->key), node->weight, left,
                            right);
  }
  static HostNode* rebuild(const flat::Tree* table, NodePool& pool) {
    if (table == nullptr) return nullptr;
    HostNode* node = pool.make(table->key(), table->weight());
    node->children[0] = rebuild(table->left(), pool);
    node->children[1] = rebuild(table->right(), pool);
    return node;
  }

  flatbuffers::FlatBufferBuilder builder_{kBufferSize};
};

}  // namespace

std::unique_ptr<Format> make_protobuf() { return std::make_unique<Protobuf>(); }
std::unique_ptr<Format> make_msgpack() { return std::make_unique<MessagePack>(); }
std::unique_ptr<Format> make_flatbuffers() { return std::make_unique<FlatBuffers>(); }

}  // namespace treepack::bench
// NOLINTEND(misc-no-recursion)
