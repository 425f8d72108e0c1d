#include "read/field_keys.h"

#include <cstring>

#include "base/short_text.h"
#include "read/json_columns.h"

namespace treepack {
namespace {

constexpr std::size_t kRoutePrefixSize = sizeof(FieldKeys::Key) + 2;

}  // namespace

FieldKeys::FieldKeys(BlockDraft& draft) : draft_(draft) {
  for (const Scope scope : {Scope::node, Scope::tree}) {
    entries_.push_back({scope, false, 0, 0, names_.intern("")});
    identities_.add("");
  }
}

FieldKeys::Key FieldKeys::member(Key parent, std::string_view raw_name, Escape escape) {
  return follow(parent, Step::member, escape, raw_name);
}

FieldKeys::Key FieldKeys::numbered(Key parent, Step step, std::uint32_t number) {
  std::array<char, sizeof number> bytes{};
  std::memcpy(bytes.data(), &number, sizeof number);
  return follow(parent, step, Escape::none, {bytes.data(), bytes.size()});
}

// Keys mostly come in the order they came in before, which spares hashing them.
FieldKeys::Key FieldKeys::follow(Key parent, Step step, Escape escape, std::string_view argument) {
  if (!routes_.empty()) {
    const std::uint32_t guess = routes_[last_route_].next;
    const Route& route = routes_[guess];
    if (route.parent == parent && route.step == step && route.escape == escape &&
        same_text(route_texts_[guess].substr(kRoutePrefixSize), argument)) {
      last_route_ = guess;
      return route.key;
    }
  }
  scratch_.resize(kRoutePrefixSize);
  std::memcpy(scratch_.data(), &parent, sizeof parent);
  scratch_[sizeof parent] = static_cast<char>(step);
  scratch_[sizeof parent + 1] = static_cast<char>(escape);
  scratch_ += argument;
  const std::uint32_t id = route_texts_.intern(scratch_);
  if (id == routes_.size()) {
    routes_.push_back({parent, step, escape, make(parent, step, escape, argument)});
  }
  routes_[last_route_].next = id;
  last_route_ = id;
  return routes_[id].key;
}

// Different routes, such as "a.b" and "b" within "a", may lead to the same key.
FieldKeys::Key FieldKeys::make(Key parent, Step step, Escape escape, std::string_view argument) {
  const Entry& from = entries_[parent];
  Entry entry{from.scope, false, 0, 0, from.name, from.path};
  entry.fields.fill(kNoField);
  std::uint32_t number = 0;
  if (step != Step::member) std::memcpy(&number, argument.data(), sizeof number);
  if (step == Step::element) {
    entry.path.push_back(number);
  } else {
    std::string name(names_[from.name]);
    if (step == Step::member && parent > kOfTree) name += '.';
    name += step == Step::member ? unescape(argument, escape) : "_" + std::to_string(number);
    entry.name = names_.intern(name);
  }
  std::string identity(1, static_cast<char>(entry.scope));
  put_varint(identity, entry.name);
  for (const std::uint32_t index : entry.path) put_varint(identity, index);
  const Key key = identities_.intern(identity);
  if (key == entries_.size()) entries_.push_back(std::move(entry));
  return key;
}

bool FieldKeys::is_too_deep(Key key) const {
  const Entry& entry = entries_[key];
  return entry.path.size() >= kDeepestPath || names_[entry.name].size() > kLongestPrefix;
}

FieldId FieldKeys::reserve(FieldSpec spec) {
  entries_[member(spec.scope == Scope::node ? kOfNode : kOfTree, spec.name)].reserved = true;
  return draft_.add_field(std::move(spec));
}

void FieldKeys::hold(Key key) {
  Entry& entry = entries_[key];
  claims_.push_back({key, depth_, entry.holder, entry.uses});
  entry.holder = depth_;
  entry.uses = 1;
}

void FieldKeys::release() {
  const Claim& claim = claims_.back();
  entries_[claim.key].holder = claim.earlier_holder;
  entries_[claim.key].uses = claim.earlier_uses;
  claims_.pop_back();
}

void FieldKeys::leave_all_rows() {
  while (!claims_.empty()) release();
  depth_ = 0;
}

FieldKeys::Key FieldKeys::claim(Key key) {
  Key choice = key;
  while (true) {
    if (entries_[choice].holder != depth_) {
      hold(choice);
      if (!entries_[choice].reserved) return choice;
    }
    choice = numbered(key, Step::repeat, ++entries_[key].uses);
  }
}

void FieldKeys::forget_fields() {
  for (Entry& entry : entries_) entry.fields.fill(kNoField);
}

FieldId FieldKeys::field(Key key, Reading reading, bool list) {
  Entry& entry = entries_[key];
  FieldId& id = entry.fields[2 * static_cast<std::size_t>(reading) + (list ? 1 : 0)];
  if (id == kNoField && draft_.fields.size() < kMostFields) {
    id =
        draft_.add_field({std::string(names_[entry.name]), entry.scope, reading, entry.path, list});
  }
  return id;
}

}  // namespace treepack
