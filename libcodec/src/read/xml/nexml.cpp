// NeXML: a tree is a list of nodes and then one of edges, and its leaves name taxa listed before.
#include <array>
#include <map>
#include <unordered_map>
#include <utility>

#include "read/linked_nodes.h"
#include "read/listing.h"
#include "read/readers.h"
#include "read/xml/xml_start.h"
#include "read/xml/xml_values.h"

namespace treepack {
namespace {

class NexmlReader {
 public:
  explicit NexmlReader(Scanner& in) : in_(in) {}

  void read() {
    read_xml_events(in_, xml_, out_, [&](XmlEvent event) {
      if (event.kind != XmlEvent::Kind::start) return;
      if (is(event, "otu")) {
        taxa_[text_of(xml_.attribute(event, "id"))] = text_of(xml_.attribute(event, "label"));
      } else if (is(event, "network")) {
        in_.note_unread_text();
        in_.warn(xml_.offset(event.source.begin),
                 "a network is no tree, so it is kept as plain text");
      } else if (is(event, "tree")) {
        events_ = xml_.element(std::move(event));
        in_.seek(xml_.offset(events_[0].source.begin));
        out_.take_tree();
      }
    });
  }

 private:
  // A node, an edge or the tree, with the `meta` elements right inside it.
  struct Part {
    const XmlEvent* start = nullptr;
    std::vector<const XmlEvent*> metas{};
  };
  // The holes of an edge: its source, its target and its length.
  using EdgeSources = std::array<std::optional<Token>, 3>;
  using EdgeOrder = std::array<std::size_t, 3>;

  bool is(const XmlEvent& event, std::string_view name) const {
    return local_name(xml_.text(event.name)) == name;
  }

  std::string text_of(const XmlText* value) const {
    if (value == nullptr) return {};
    return value->decoded ? *value->decoded : std::string(xml_.text(*value));
  }

  Token required(const XmlEvent& start, std::string_view name) const {
    if (const XmlText* const value = xml_.attribute(start, name)) return xml_.token(*value);
    throw SyntaxFault(xml_.offset(start.source.begin), "this element has no " + std::string(name));
  }

  void add_fields() {
    FieldKeys& keys = out_.keys();
    label_ = keys.reserve({"label", Scope::node, Reading::text});
    length_ = keys.reserve({"length"});
    id_ = keys.reserve({"id", Scope::node, Reading::text});
    name_ = keys.reserve({"name", Scope::tree, Reading::text});
    rooting_ = keys.reserve({"rooting", Scope::tree, Reading::text});
    node_listing_.emplace(in_.draft(), std::vector<Listing::Hole>{{id_}});
    edge_listings_.clear();
    stashed_taxa_.clear();
  }

  void sort_parts() {
    tree_ = {events_.data()};
    nodes_.clear();
    edges_.clear();
    root_edge_ = {};
    Part* open = nullptr;
    std::size_t depth = 0;
    for (const XmlEvent& event : events_) {
      depth -= event.kind == XmlEvent::Kind::end ? 1 : 0;
      if (event.kind != XmlEvent::Kind::start) continue;
      if (++depth == 2) {
        open = is(event, "node")       ? &nodes_.emplace_back()
               : is(event, "edge")     ? &edges_.emplace_back()
               : is(event, "rootedge") ? &root_edge_
                                       : nullptr;
        if (open != nullptr) open->start = &event;
      }
      Part* const owner = depth == 2 ? &tree_ : depth == 3 ? open : nullptr;
      if (owner != nullptr && is(event, "meta")) owner->metas.push_back(&event);
    }
  }

  void read_tree() {
    const std::size_t end = xml_.offset(events_.back().source.end);
    sort_parts();
    std::vector<Token> ids;
    std::vector<Edge> edges;
    ids.reserve(nodes_.size());
    edges.reserve(edges_.size());
    for (const Part& node : nodes_) ids.push_back(required(*node.start, "id"));
    for (const Part& edge : edges_)
      edges.push_back({required(*edge.start, "source"), required(*edge.start, "target")});
    std::vector<std::uint32_t> children;
    const RowLinks links = link_by_edges(in_, ids, edges, children);
    if (links.shapes.tree_count() > 1) {
      throw SyntaxFault(ids[links.rows[links.shapes.tree_starts[1]]].begin,
                        "no edge leads to this node, which would be a second root");
    }
    const std::uint32_t first = out_.recorder().add_listed_nodes(links.shapes.child_counts);
    record_tree(nodes_.empty() ? nullptr : nodes_[links.rows[0]].start);
    std::vector<const Part*> edges_above(nodes_.size(),
                                         root_edge_.start != nullptr ? &root_edge_ : nullptr);
    for (std::size_t edge = 0; edge < edges_.size(); ++edge)
      edges_above[children[edge]] = &edges_[edge];
    for (std::size_t node = 0; node < nodes_.size(); ++node)
      record_node(first + links.nodes[node], nodes_[node], edges_above[node]);
    for (std::uint32_t& child : children) child = first + links.nodes[child];
    if (!nodes_.empty()) list_edges(children, list_nodes(first, ids, links));
    in_.seek(end);
  }

  void record_tree(const XmlEvent* root) {
    const std::uint32_t row = in_.draft().shapes.tree_count();
    const XmlText* name = xml_.attribute(*tree_.start, "label");
    if (name == nullptr) name = xml_.attribute(*tree_.start, "id");
    if (name != nullptr) in_.draft().add_token(name_, row, xml_.value(*name));
    if (root != nullptr && is_any_word(text_of(xml_.attribute(*root, "root")), {"true", "1"})) {
      in_.draft().add_token(rooting_, row, in_.draft().stash("R"));
    }
    record_metas(tree_, FieldKeys::kOfTree, row);
  }

  void record_node(std::uint32_t row, const Part& node, const Part* edge) {
    BlockDraft& draft = in_.draft();
    draft.add_token(id_, row, required(*node.start, "id"));
    const XmlText* const otu = xml_.attribute(*node.start, "otu");
    const auto taxon = otu != nullptr ? taxa_.find(text_of(otu)) : taxa_.end();
    if (taxon != taxa_.end() && !taxon->second.empty()) {
      const auto [stashed, is_new] = stashed_taxa_.try_emplace(taxon->first);
      if (is_new) stashed->second = draft.stash(taxon->second);
      draft.add_token(label_, row, stashed->second);
    } else if (const XmlText* const label = xml_.attribute(*node.start, "label");
               label != nullptr || otu != nullptr) {
      draft.add_token(label_, row, xml_.value(label != nullptr ? *label : *otu));
    }
    out_.keys().enter_row();
    record_metas(node, FieldKeys::kOfNode, row);
    if (edge != nullptr) {
      if (const XmlText* const length = xml_.attribute(*edge->start, "length"))
        draft.add_token(length_, row, xml_.token(*length));
      record_metas(*edge, FieldKeys::kOfNode, row);
    }
    out_.keys().leave_row();
  }

  void record_metas(const Part& part, FieldKeys::Key owner, std::uint32_t row) {
    for (const XmlEvent* const meta : part.metas) {
      const XmlText* name = xml_.attribute(*meta, "property");
      const XmlText* value = xml_.attribute(*meta, name != nullptr ? "content" : "href");
      if (name == nullptr) name = xml_.attribute(*meta, "rel");
      if (value == nullptr && meta[1].kind == XmlEvent::Kind::text) value = &meta[1].source;
      if (name == nullptr || value == nullptr) continue;
      FieldKeys& keys = out_.keys();
      add_xml_value(in_, out_, keys.claim(keys.member(owner, text_of(name))), row, Reading::guess,
                    xml_.value(*value));
    }
  }

  // Returns where the listing ends.
  std::size_t list_nodes(std::uint32_t first, std::span<const Token> ids, const RowLinks& links) {
    const std::size_t begin = xml_.offset(nodes_[0].start->source.begin);
    node_listing_->begin(begin);
    for (std::size_t node = 0; node < ids.size(); ++node)
      node_listing_->add(first + links.nodes[node], std::array{std::optional(ids[node])});
    out_.recorder().steps(node_listing_->steps(), begin, node_listing_->end());
    return node_listing_->end();
  }

  EdgeSources sources_of(const XmlEvent& edge, const EdgeOrder& order) const {
    constexpr std::array<std::string_view, 3> kNames{"source", "target", "length"};
    EdgeSources sources;
    for (std::size_t hole = 0; hole < order.size(); ++hole) {
      if (const XmlText* const value = xml_.attribute(edge, kNames[order[hole]]))
        sources[hole] = xml_.token(*value);
    }
    return sources;
  }

  bool suits_edges(const EdgeOrder& order, std::size_t at) const {
    for (const Part& edge : edges_) {
      for (const std::optional<Token>& source : sources_of(*edge.start, order)) {
        if (source && std::exchange(at, source->begin) > source->begin) return false;
      }
    }
    return true;
  }

  // Edges stay plain text unless they all follow the nodes, and have their attributes in one order.
  void list_edges(std::span<const std::uint32_t> rows, std::size_t nodes_end) {
    if (edges_.empty()) return;
    EdgeOrder order{0, 1, 2};
    while (!suits_edges(order, nodes_end)) {
      if (!std::ranges::next_permutation(order).found) return;
    }
    const std::array<Listing::Hole, 3> holes{{{id_, Relative::parent}, {id_}, {length_}}};
    Listing& listing =
        edge_listings_
            .try_emplace(order, in_.draft(),
                         std::vector{holes[order[0]], holes[order[1]], holes[order[2]]})
            .first->second;
    const std::size_t begin = xml_.offset(edges_[0].start->source.begin);
    listing.begin(begin);
    for (std::size_t edge = 0; edge < edges_.size(); ++edge)
      listing.add(rows[edge], sources_of(*edges_[edge].start, order));
    out_.recorder().steps(listing.steps(), begin, listing.end());
  }

  Scanner& in_;
  XmlEvents xml_{in_};
  Recording out_{in_, {[this] { add_fields(); }, [this] { read_tree(); }, [] {}}};
  std::unordered_map<std::string, std::string> taxa_;  // Labels by id.
  // Of the current block.
  std::unordered_map<std::string_view, Token> stashed_taxa_;
  std::optional<Listing> node_listing_;
  std::map<EdgeOrder, Listing> edge_listings_;
  FieldId label_ = kNoField;
  FieldId length_ = kNoField;
  FieldId id_ = kNoField;
  FieldId name_ = kNoField;
  FieldId rooting_ = kNoField;
  // Of the tree being read.
  std::vector<XmlEvent> events_;
  Part tree_;
  std::vector<Part> nodes_;
  std::vector<Part> edges_;
  Part root_edge_;
};

}  // namespace

void read_nexml(Scanner& in) { NexmlReader(in).read(); }

}  // namespace treepack
