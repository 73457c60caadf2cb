#include "petri/frozen_net.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <stdexcept>
#include <string>
#include <unordered_map>

namespace tripcheck::petri {
namespace {

using Row = FrozenNet::Row;
using Seat = FrozenNet::Seat;

template <typename Plain>
void append_bytes(std::string& bytes, const std::vector<Plain>& items) {
  static_assert(std::has_unique_object_representations_v<Plain>);
  bytes.append(reinterpret_cast<const char*>(items.data()), items.size() * sizeof(Plain));
}

class Freezer {
 public:
  explicit Freezer(const Net& net) : net_(net), uses_(net.places().size()) {
    made_.seats.resize(uses_.size());
  }

  FrozenNet run() {
    survey();
    const std::vector<Transition>& transitions = net_.transitions();
    for (TransitionId id = 0; id < transitions.size(); ++id) {
      const Transition& transition = transitions[id];
      if (transition.arc_count > FrozenNet::most_conditions)
        throw std::length_error("a fused transition has more than 64 arcs");
      if ((transition.local == 0 && !belongs_here(transition.part, id)) || !fits(transition, id))
        close_block(id);
      add_conditions(transition, id);
    }
    close_block(static_cast<TransitionId>(transitions.size()));
    file_watchers();
    made_.initial_marking.reserve(uses_.size());
    for (const Place& place : net_.places())
      made_.initial_marking.push_back(place.tokens);
    return std::move(made_);
  }

 private:
  struct Condition {
    PlaceId place = 0;
    std::uint32_t least = 1;
  };

  struct Use {
    TransitionId first = std::numeric_limits<TransitionId>::max();
    TransitionId last = 0;
    bool counted = false;  ///< Some transition moves or asks for several of its tokens.
    /// Its latest condition and slot count only if they are of the open block.
    std::uint8_t bit = 0;
    std::uint32_t slot = 0;
  };

  void survey() {
    for (TransitionId id = 0; id < net_.transitions().size(); ++id) {
      const auto arcs = net_.arcs(net_.transitions()[id]);
      for (const Arc& arc : arcs) {
        Use& use = uses_[arc.place];
        const auto gives_too = [&](const Arc& other) {
          return &other != &arc && other.kind == ArcKind::give && other.place == arc.place;
        };
        use.counted = use.counted || arc.weight != 1 ||
                      (arc.kind == ArcKind::give && std::any_of(arcs.begin(), arcs.end(), gives_too));
        use.first = std::min(use.first, id);
        use.last = id;
      }
    }
  }

  bool is_asked(PlaceId place) const {
    const std::uint8_t bit = uses_[place].bit;
    return bit < conditions_.size() && conditions_[bit].place == place;
  }

  std::optional<std::uint32_t> find_condition(const Arc& arc) const {
    for (std::uint32_t bit = is_asked(arc.place) ? uses_[arc.place].bit + 1 : 0; bit-- > 0;) {
      if (conditions_[bit].place == arc.place && conditions_[bit].least == arc.weight)
        return bit;
    }
    return std::nullopt;
  }

  /// A part joins the open block if all of it fits, and if that may make one of their places private.
  /// So the same group of parts is cut in the same way wherever it stands, and shares a shape.
  bool belongs_here(PartId part, TransitionId id) const {
    const Template& source = *net_.parts()[part].source;
    std::size_t conditions = conditions_.size();
    bool related = false;
    for (const PlaceId place : net_.places_of(part)) {
      if (!is_asked(place))
        ++conditions;
      else if (uses_[place].last - uses_[place].first < FrozenNet::most_transitions)
        related = true;
    }
    return related && conditions <= FrozenNet::most_conditions &&
           id + source.transitions.size() - block_.first_transition <= FrozenNet::most_transitions;
  }

  bool fits(const Transition& transition, TransitionId id) const {
    if (id - block_.first_transition == FrozenNet::most_transitions ||
        transition.part - block_.first_part > std::numeric_limits<std::uint16_t>::max() ||
        (transition.delay > Duration{} && made_.clocks.size() - block_.first_clock == FrozenNet::most_clocks))
      return false;
    const std::size_t room = FrozenNet::most_conditions - conditions_.size();
    const auto is_new = [&](const Arc& arc) { return arc.kind != ArcKind::give && !find_condition(arc); };
    const auto arcs = net_.arcs(transition);
    return arcs.size() <= room ||
           static_cast<std::size_t>(std::count_if(arcs.begin(), arcs.end(), is_new)) <= room;
  }

  std::uint64_t condition_bit(const Arc& arc) {
    if (const auto found = find_condition(arc))
      return std::uint64_t{1} << *found;
    uses_[arc.place].bit = static_cast<std::uint8_t>(conditions_.size());
    conditions_.push_back({arc.place, arc.weight});
    return std::uint64_t{1} << uses_[arc.place].bit;
  }

  void add_conditions(const Transition& transition, TransitionId id) {
    if (!transition.live)
      return;
    Row row;
    std::uint64_t refused = 0;
    for (const Arc& arc : net_.arcs(transition)) {
      if (arc.kind != ArcKind::give)
        (arc.kind == ArcKind::inhibit ? refused : row.wanted) |= condition_bit(arc);
    }
    // Fusion can leave a transition that needs a place both marked and empty.
    if ((row.wanted & refused) != 0)
      return;
    row.asked = row.wanted | refused;
    row.transition = static_cast<std::uint16_t>(id - block_.first_transition);
    row.part = static_cast<std::uint16_t>(transition.part - block_.first_part);
    row.labelled = net_.source_of(transition).label ? 1 : 0;
    if (transition.delay > Duration{}) {
      const std::size_t clock = made_.clocks.size() - block_.first_clock;
      row.clock = static_cast<std::uint16_t>(1U << clock);
      shape_.clock_rows[clock] = static_cast<std::uint8_t>(rows_.size());
      const auto [lane, added] =
          lanes_.try_emplace(transition.delay, static_cast<std::uint32_t>(lanes_.size()));
      if (added)
        made_.delays.push_back(transition.delay);
      made_.clocks.push_back({block_index(), id, lane->second});
    }
    rows_.push_back(row);
  }

  std::uint32_t block_index() const { return static_cast<std::uint32_t>(made_.blocks.size()); }

  std::uint32_t slot(PlaceId place) {
    if (uses_[place].slot <= block_.first_slot) {
      made_.slots.push_back(place);
      uses_[place].slot = static_cast<std::uint32_t>(made_.slots.size());
    }
    return uses_[place].slot - 1 - block_.first_slot;
  }

  /// All tokens are taken before any is given, so a place in a loop restarts the clocks that depend on it.
  void add_changes(Row& row, bool of_private_places) {
    for (const ArcKind kind : {ArcKind::take, ArcKind::give}) {
      for (const Arc& arc : net_.arcs(net_.transitions()[block_.first_transition + row.transition])) {
        const Seat& seat = made_.seats[arc.place];
        if (arc.kind != kind || (seat.kind == Seat::Kind::private_bit) != of_private_places)
          continue;
        const auto weight = static_cast<std::int32_t>(arc.weight);
        changes_.push_back({slot(arc.place), kind == ArcKind::take ? -weight : weight});
        if (of_private_places)
          (kind == ArcKind::take ? row.taken : row.given) |= std::uint64_t{1} << seat.bit;
      }
    }
  }

  void seat_places(TransitionId end) {
    for (const Condition& condition : conditions_) {
      const auto bit = static_cast<std::uint8_t>(&condition - conditions_.data());
      const Use& use = uses_[condition.place];
      if (!use.counted && use.first >= block_.first_transition && use.last < end)
        made_.seats[condition.place] = {block_index(), bit, Seat::Kind::private_bit};
      else
        watchers_.push_back({condition.place, {block_index(), condition.least & 0xFFFFFFU, bit & 0x7FU}});
    }
  }

  std::uint32_t find_shape() {
    signature_.assign(1, static_cast<char>(rows_.size()));
    append_bytes(signature_, rows_);
    append_bytes(signature_, changes_);
    const auto [shape, added] = shapes_.try_emplace(signature_, static_cast<std::uint32_t>(shapes_.size()));
    if (added) {
      shape_.first_row = static_cast<std::uint32_t>(made_.rows.size());
      shape_.rows = static_cast<std::uint32_t>(rows_.size());
      made_.shapes.push_back(shape_);
      for (const Row& row : rows_)
        made_.rows.emplace_back(row).first_change += static_cast<std::uint32_t>(made_.changes.size());
      made_.changes.insert(made_.changes.end(), changes_.begin(), changes_.end());
    }
    return shape->second;
  }

  void close_block(TransitionId end) {
    if (!rows_.empty()) {
      seat_places(end);
      for (Row& row : rows_) {
        row.first_change = static_cast<std::uint32_t>(changes_.size());
        add_changes(row, false);
        row.shared_changes = static_cast<std::uint16_t>(changes_.size() - row.first_change);
        add_changes(row, true);
        row.all_changes = static_cast<std::uint16_t>(changes_.size() - row.first_change);
      }
      block_.shape = find_shape();
      made_.blocks.push_back(block_);
    }
    rows_.clear();
    changes_.clear();
    conditions_.clear();
    block_ = {0, static_cast<std::uint32_t>(made_.slots.size()), end,
              end < net_.transitions().size() ? net_.transitions()[end].part : 0,
              static_cast<std::uint32_t>(made_.clocks.size())};
  }

  void file_watchers() {
    std::ranges::stable_sort(watchers_, {}, [](const auto& entry) {
      return std::pair(entry.first, -static_cast<int>(entry.second.least));
    });
    for (const auto& [place, watcher] : watchers_) {
      Seat& seat = made_.seats[place];
      if (seat.kind == Seat::Kind::shared)
        made_.watchers.back().last = 0;
      else
        seat = {static_cast<std::uint32_t>(made_.watchers.size()), 0, Seat::Kind::shared};
      made_.watchers.emplace_back(watcher).last = 1;
    }
  }

  const Net& net_;
  FrozenNet made_;
  std::vector<Use> uses_;
  std::vector<std::pair<PlaceId, FrozenNet::Watcher>> watchers_;
  std::unordered_map<std::string, std::uint32_t> shapes_;
  std::map<Duration, std::uint32_t> lanes_;

  // The block that is being filled.
  FrozenNet::Block block_;
  FrozenNet::Shape shape_;
  std::vector<Condition> conditions_;
  std::vector<Row> rows_;
  std::vector<FrozenNet::Change> changes_;
  std::string signature_;
};

}  // namespace

FrozenNet freeze(const Net& net) { return Freezer(net).run(); }

}  // namespace tripcheck::petri
