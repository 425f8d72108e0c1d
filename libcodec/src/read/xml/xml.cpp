// XML in which elements are nodes: all of them, or in phyloXML the clades.
#include "read/readers.h"
#include "read/xml/xml_start.h"
#include "read/xml/xml_values.h"

namespace treepack {
namespace {

class XmlReader {
 public:
  explicit XmlReader(Scanner& in) : in_(in), is_phylo_(in.draft().dialect == Dialect::phyloxml) {}

  void read() {
    read_xml_events(in_, xml_, out_, [&](XmlEvent event) {
      if (event.kind != XmlEvent::Kind::start || (is_phylo_ && name_of(event) != "phylogeny"))
        return;
      events_ = xml_.element(std::move(event));
      in_.seek(xml_.offset(events_[0].source.begin));
      out_.take_tree();
    });
  }

 private:
  using Key = FieldKeys::Key;

  // An element of phyloXML.
  struct Open {
    bool holds_row = false;  // It is a phylogeny or a clade.
    Key key = FieldKeys::kOfNode;
    Reading reading = Reading::guess;
    bool has_text = false;
  };

  std::string_view name_of(const XmlEvent& event) const {
    return local_name(xml_.text(event.name));
  }

  void add_fields() {
    FieldKeys& keys = out_.keys();
    if (!is_phylo_) {
      tag_ = keys.reserve({"tag", Scope::node, Reading::text});
      return;
    }
    keys.field(keys.member(FieldKeys::kOfNode, "label"), Reading::text);
    keys.field(keys.member(FieldKeys::kOfNode, "length"), Reading::guess);
  }

  void read_tree() {
    const std::size_t end = xml_.offset(events_.back().source.end);
    is_phylo_ ? read_phylogeny() : read_elements();
    in_.seek(end);
  }

  void record(Key parent, std::string_view name, Reading reading, const XmlText& value) {
    FieldKeys& keys = out_.keys();
    record_xml_value(xml_, out_, keys.claim(keys.member(parent, name)), reading, value);
  }

  void read_elements() {
    for (std::size_t at = 0; at < events_.size(); ++at) {
      const XmlEvent& event = events_[at];
      if (event.kind == XmlEvent::Kind::start) {
        out_.begin_node(xml_.offset(event.source.begin));
        out_.value(tag_, xml_.token(event.name));
        for (const auto& [name, value] : event.attributes)
          record(FieldKeys::kOfNode, xml_.text(name), Reading::guess, value);
      } else if (event.kind == XmlEvent::Kind::text) {
        record(FieldKeys::kOfNode, "text", Reading::guess, event.source);
      } else {
        if (event.name.end > 0)
          out_.recorder().related(tag_, Relative::self, xml_.offset(event.name.begin),
                                  xml_.offset(event.name.end));
        const bool has_tail =
            at + 1 < events_.size() && events_[at + 1].kind == XmlEvent::Kind::text;
        if (has_tail) record(FieldKeys::kOfNode, "tail", Reading::text, events_[++at].source);
        out_.end_node(xml_.offset(events_[at].source.end));
      }
    }
  }

  void read_phylogeny() {
    open_.assign(1, {true, FieldKeys::kOfTree});
    record_attributes(events_[0]);
    bool has_root = false;
    for (const XmlEvent& event : std::span(events_).subspan(1, events_.size() - 2)) {
      Open& top = open_.back();
      if (event.kind == XmlEvent::Kind::end) {
        if (top.holds_row) out_.end_node(xml_.offset(event.source.end));
        open_.pop_back();
      } else if (event.kind == XmlEvent::Kind::text) {
        if (top.holds_row || std::exchange(top.has_text, true)) {
          record(top.key, "text", Reading::text, event.source);
        } else {
          record_xml_value(xml_, out_, top.key, top.reading, event.source);
        }
      } else if (top.holds_row && name_of(event) == "clade") {
        const std::size_t begin = xml_.offset(event.source.begin);
        if (open_.size() == 1 && std::exchange(has_root, true))
          throw SyntaxFault(begin, "this is a second root in one phylogeny");
        out_.begin_node(begin);
        open_.push_back({true});
        record_attributes(event);
      } else {
        open_value(event);
      }
    }
  }

  // The names that Newick has for the same things.
  std::string_view column_name(std::string_view name) const {
    if (open_.back().key != FieldKeys::kOfNode) return name;
    return name == "name" ? "label" : name == "branch_length" ? "length" : name;
  }

  void open_value(const XmlEvent& start) {
    FieldKeys& keys = out_.keys();
    const Key parent = open_.back().key;
    const std::string_view name = name_of(start);
    const Key key =
        keys.claim(keys.is_too_deep(parent) ? parent : keys.member(parent, column_name(name)));
    open_.push_back({false, key, name == "name" ? Reading::text : Reading::guess});
    record_attributes(start);
  }

  void record_attributes(const XmlEvent& start) {
    const Key owner = open_.back().key;
    for (const auto& [name, value] : start.attributes) {
      if (owner != FieldKeys::kOfTree || xml_.text(name) != "rooted") {
        record(owner, column_name(xml_.text(name)), Reading::guess, value);
        continue;
      }
      FieldKeys& keys = out_.keys();
      const bool is_rooted = xml_.text(value) == "true" || xml_.text(value) == "1";
      out_.unshown_value(keys.claim(keys.member(owner, "rooting")), Reading::text,
                         in_.draft().stash(is_rooted ? "R" : "U"));
    }
  }

  Scanner& in_;
  const bool is_phylo_;
  XmlEvents xml_{in_};
  Recording out_{in_, {[this] { add_fields(); }, [this] { read_tree(); }, [] {}}};
  std::vector<XmlEvent> events_;  // Of the tree being read.
  std::vector<Open> open_;
  FieldId tag_ = kNoField;
};

}  // namespace

void read_xml(Scanner& in) { XmlReader(in).read(); }

}  // namespace treepack
