#include "convert/json_values.h"

#include <algorithm>
#include <optional>
#include <set>
#include <utility>

#include "base/failure.h"
#include "base/flat_map.h"
#include "base/string_pool.h"
#include "convert/json_tokens.h"
#include "read/json_columns.h"
#include "shape/topology.h"
#include "spelling/tokens.h"

namespace treepack {
namespace {

bool is_of_kind(std::span<const Column> columns, std::size_t number, const JsonColumnKind& kind) {
  if (number + 1 >= columns.size()) return false;
  const Column& column = columns[number];
  const Column& next = columns[number + 1];
  return next.hidden && next.name == kind.marker && !column.hidden && column.list &&
         column.type == Type::bytes && column.name.ends_with(kind.suffix) &&
         column.path.size() <= kDeepestPath;
}

// Null for a column that holds no runs.
const JsonColumnKind* kind_of_runs(std::span<const Column> columns, std::size_t number) {
  for (const JsonColumnKind* kind : {&kJsonMembers, &kJsonMembersByValue, &kJsonElements}) {
    if (is_of_kind(columns, number, *kind)) return kind;
  }
  return nullptr;
}

bool holds_runs(std::span<const Column> columns, std::size_t number) {
  return kind_of_runs(columns, number) != nullptr;
}

bool holds_leads(std::span<const Column> columns, std::size_t number) {
  return number >= 2 && is_of_kind(columns, number, kJsonLead) && holds_runs(columns, number - 2) &&
         columns[number].scope == Scope::node && columns[number - 2].scope == Scope::node;
}

class Expander {
 public:
  Expander(const Shapes& shapes, std::span<const Column> columns, Scope scope, Maps maps,
           const FieldNamer& namer, JsonValues& values, Budget& budget)
      : shapes_(shapes),
        columns_(columns),
        scope_(scope),
        maps_(maps),
        namer_(namer),
        values_(values),
        budget_(budget) {}

  void run() {
    claim_what_columns_hold();
    for (std::size_t number = 0; number < columns_.size(); ++number) {
      if (!is_in_scope(number)) continue;
      if (holds_runs(columns_, number)) {
        expand(number);
      } else {
        namer_.add_column(columns_[number]);
      }
    }
  }

 private:
  struct Open {
    bool is_object = false;
    bool is_first = true;
    std::string name;  // Of an array; or what the names of an object's members start with.
  };
  // Where a node's lead starts in its column.
  struct Lead {
    std::uint32_t parent = 0;
    std::uint32_t index = 0;
  };

  bool is_in_scope(std::size_t number) const {
    const Column& column = columns_[number];
    return !column.hidden && column.scope == scope_ && !holds_leads(columns_, number);
  }

  std::uint32_t number_of(std::string_view name) {
    const std::uint32_t known = names_.size();
    const std::uint32_t number = names_.intern(name);
    constexpr std::uint64_t kBytesPerName = 160;  // With what the printers keep for a field.
    if (number == known) budget_.take_memory(kBytesPerName + 4 * name.size());
    budget_.take_work(name.size());
    return number;
  }

  // How often the row has used that name at that path.
  std::uint32_t& uses_of(std::uint32_t name, std::uint32_t row,
                         std::span<const std::uint32_t> path) {
    std::uint64_t hash = mix(mix(0, std::uint64_t{name} << 32 | row), path.size());
    for (const std::uint32_t place : path) hash = mix(hash, place);
    const std::uint32_t number = claims_.number(hash);
    if (number == uses_.size()) {
      budget_.take_memory(FlatMap::kBytesPerKey);
      uses_.push_back(0);
    }
    return uses_[number];
  }

  void claim_what_columns_hold() {
    std::vector<bool> has_run;
    for (std::size_t number = 0; number < columns_.size(); ++number) {
      if (!is_in_scope(number) || !holds_runs(columns_, number)) continue;
      has_run.resize(scope_ == Scope::node ? shapes_.node_count() : shapes_.tree_count());
      for (const std::uint32_t row : columns_[number].rows) has_run[row] = true;
    }
    if (has_run.empty()) return;
    for (std::size_t number = 0; number < columns_.size(); ++number) {
      const JsonColumnKind* const kind = kind_of_runs(columns_, number);
      if (!is_in_scope(number) || (kind != nullptr && *kind != kJsonElements)) continue;
      const Column& column = columns_[number];
      const std::uint32_t name = number_of(kind != nullptr ? stem_of(column, *kind) : column.name);
      const std::size_t depth = std::min(column.path.size(), kDeepestPath);
      std::uint32_t previous = kNoValue;
      for (const std::uint32_t row : column.rows) {
        if (std::exchange(previous, row) == row || !has_run[row]) continue;
        for (std::size_t size = 0; size <= depth; ++size) {
          uses_of(name, row, std::span(column.path).first(size)) = 1;
        }
      }
    }
  }

  // Numbers a name that the row has used before, as the readers do.
  std::string claim(const std::string& name) {
    const std::uint32_t number = number_of(name);
    if (uses_of(number, row_, path_) == 0) {
      uses_of(number, row_, path_) = 1;
      return name;
    }
    while (true) {
      std::string other = name + "_" + std::to_string(++uses_of(number, row_, path_));
      std::uint32_t& uses = uses_of(number_of(other), row_, path_);
      if (uses > 0) continue;
      uses = 1;
      return other;
    }
  }

  static std::string stem_of(const Column& column, const JsonColumnKind& kind) {
    return unescape(
        std::string_view(column.name).substr(0, column.name.size() - kind.suffix.size()),
        Escape::none);
  }

  std::vector<Lead> leads_by_parent(const Column& column) {
    if (!topology_) {
      budget_.take_memory(shapes_.node_count(), Topology::kBytesPerNode);
      topology_.emplace(shapes_);
    }
    std::vector<Lead> leads;
    for (std::uint32_t index = 0; index < column.size(); ++index) {
      if (index > 0 && column.rows[index] == column.rows[index - 1]) continue;
      leads.push_back({topology_->parents[column.rows[index]], index});
    }
    std::ranges::stable_sort(leads, {}, &Lead::parent);
    return leads;
  }

  // Appends the items of the row that starts at `index`, and returns where the next row's start.
  std::uint32_t join(const Column& column, std::uint32_t index, char separator) {
    const std::uint32_t first = index;
    for (; index < column.size() && column.rows[index] == column.rows[first]; ++index) {
      const std::string_view item = column.strings[column.words[index]];
      // Repeated items let a small block stand for any amount of text.
      budget_.take_work(item.size() + 1);
      Budget::check(3 * (text_.size() + item.size()), "bytes of memory", budget_.limits().memory);
      if (index > first) text_ += separator;
      text_ += item;
    }
    return index;
  }

  void expand(std::size_t number) {
    const Column& column = columns_[number];
    const JsonColumnKind& kind = *kind_of_runs(columns_, number);
    const bool is_object = kind != kJsonElements;
    const std::string stem = stem_of(column, kind);
    const std::vector<Lead> leads = holds_leads(columns_, number + 2)
                                        ? leads_by_parent(columns_[number + 2])
                                        : std::vector<Lead>();
    auto lead = leads.begin();
    for (std::uint32_t index = 0; index < column.size();) {
      row_ = column.rows[index];
      text_.clear();
      for (; lead != leads.end() && lead->parent == row_; ++lead) {
        join(columns_[number + 2], lead->index, kind.separator);
        text_ += JsonTokens::kNode;
      }
      index = join(column, index, kind.separator);
      text_ += is_object ? '}' : ']';
      path_ = column.path;
      budget_.take_work(stem.size());
      JsonTokens tokens(text_, is_object);
      if (is_object && maps_ == Maps::whole) {
        add(claim(stem + std::string(kJsonMembers.suffix)), Type::bytes, tokens.compact_object());
      } else {
        take_apart(tokens, {is_object, true, stem});
      }
      tokens.finish();
    }
    require(lead == leads.end(), "a node has JSON text that belongs to no run");
  }

  void take_apart(JsonTokens& tokens, Open outermost) {
    std::vector<Open> open;
    const auto enter = [&](Open container) {
      if (!container.is_object) path_.push_back(0);
      open.push_back(std::move(container));
    };
    enter(std::move(outermost));
    std::string member;
    while (!open.empty()) {
      const JsonToken token = tokens.next();
      Open& top = open.back();
      if (token.kind == JsonToken::Kind::close) {
        if (!top.is_object) path_.pop_back();
        open.pop_back();
        continue;
      }
      if (!std::exchange(top.is_first, false) && !top.is_object) ++path_.back();
      if (token.kind == JsonToken::Kind::nothing) continue;
      if (top.is_object) member = claim(top.name + unescape(token.key, Escape::json));
      const std::string& name = top.is_object ? member : top.name;
      if (token.kind == JsonToken::Kind::string) {
        add(name, Type::bytes, unescape(token.text, Escape::json));
      } else if (token.kind == JsonToken::Kind::word) {
        const PlainWord word = plain_word(token.text);
        add(name, word.type, word.text);
      } else if (path_.size() >= kDeepestPath || name.size() > kLongestPrefix) {
        add(name, Type::bytes, unescape(tokens.skip(token), Escape::none));
      } else {
        const bool is_object = token.kind == JsonToken::Kind::object;
        enter({is_object, true, is_object ? name + "." : name});
      }
    }
  }

  void add(const std::string& name, Type type, std::string_view text) {
    budget_.take_work(name.size());
    if (!latest_field_ || name != latest_name_) {
      latest_name_ = name;
      latest_field_ = namer_.field_named(name);
    }
    values_.add({.row = row_, .field = *latest_field_, .type = type, .scope = scope_}, text, path_,
                budget_);
  }

  const Shapes& shapes_;
  std::span<const Column> columns_;
  Scope scope_;
  Maps maps_;
  const FieldNamer& namer_;
  JsonValues& values_;
  Budget& budget_;

  std::optional<Topology> topology_;
  StringPool names_;
  FlatMap claims_;
  std::vector<std::uint32_t> uses_;  // Numbered as `claims_`.
  std::string latest_name_;
  std::optional<std::uint32_t> latest_field_;
  // Of the run in hand.
  std::uint32_t row_ = 0;
  std::string text_;
  std::vector<std::uint32_t> path_;
};

}  // namespace

void JsonValues::add(Item item, std::string_view text, std::span<const std::uint32_t> path,
                     Budget& budget) {
  budget.take_memory(sizeof(Item) + 2 * (text.size() + path.size_bytes()));
  Budget::check(std::max({texts_.size() + text.size(), paths_.size() + path.size(), items_.size()}),
                "bytes of values in a block", UINT32_MAX - 1);
  item.text_begin = static_cast<std::uint32_t>(texts_.size());
  item.text_size = static_cast<std::uint32_t>(text.size());
  item.path_begin = static_cast<std::uint32_t>(paths_.size());
  item.path_size = static_cast<std::uint8_t>(path.size());
  items_.push_back(item);
  texts_ += text;
  paths_.insert(paths_.end(), path.begin(), path.end());
}

void JsonValues::renumber_fields(std::span<const std::uint32_t> fields) {
  for (Item& item : items_) item.field = fields[item.field];
  std::erase_if(items_, [](const Item& item) { return item.field == kNoValue; });
}

bool is_json_marker(std::string_view name) {
  return name == kJsonMembers.marker || name == kJsonMembersByValue.marker ||
         name == kJsonElements.marker;
}

std::vector<bool> needed_for_json(std::span<const Column> columns) {
  std::vector<bool> needed(columns.size());
  std::set<std::string_view> stems;
  for (std::size_t number = 0; number < columns.size(); ++number) {
    if (!holds_runs(columns, number) && !holds_leads(columns, number)) continue;
    needed[number] = needed[number + 1] = true;
    const std::string_view name = columns[number].name;
    if (const JsonColumnKind* const kind = kind_of_runs(columns, number)) {
      stems.insert(name.substr(0, name.size() - kind->suffix.size()));
    }
  }
  // A value in a run is renamed if the row has a column of its name, which starts as the run's
  // does.
  for (std::size_t number = 0; !stems.empty() && number < columns.size(); ++number) {
    const std::string_view name = columns[number].name;
    if (columns[number].hidden) continue;
    for (std::size_t size = 0; size <= std::min(name.size(), 2 * kLongestPrefix); ++size) {
      if (stems.contains(name.substr(0, size))) needed[number] = true;
    }
  }
  return needed;
}

void expand_columns(const Shapes& shapes, std::span<const Column> columns, Scope scope, Maps maps,
                    const FieldNamer& namer, JsonValues& values, Budget& budget) {
  Expander(shapes, columns, scope, maps, namer, values, budget).run();
}

}  // namespace treepack
