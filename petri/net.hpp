#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "base/time.hpp"
#include "petri/template.hpp"

namespace tripcheck::petri {

using PlaceId = std::uint32_t;
using TransitionId = std::uint32_t;
using PartId = std::uint32_t;

struct Arc {
  PlaceId place = 0;
  std::uint32_t weight : 24 = 1;
  ArcKind kind : 8 = ArcKind::take;
};

/// A node remembers the part that made it and its index in that part's template, and so needs no name.
struct Place {
  PartId part = 0;
  std::uint32_t local = 0;
  std::uint32_t tokens = 0;
  bool fused = false;
};

/// Its firing interval is [delay, delay], on a clock that runs while it stays enabled. Of the transitions
/// that can fire, the one with the lowest id does.
struct Transition {
  PartId part = 0;
  std::uint32_t local = 0;
  std::uint32_t first_arc = 0;
  std::uint16_t arc_count = 0;
  bool live = true;  ///< False for a joint that is not fused, and for one that a later transition took in.
  bool fused = false;
  Duration delay{};
};

/// One instance of a template.
struct Part {
  std::shared_ptr<const Template> source;
  std::string name;
  std::uint32_t first_place = 0;  ///< Use Net::places_of.
  TransitionId first_transition = 0;
  std::uint32_t first_argument = 0;  ///< Use Net::arguments_of.
};

/// Such as "2oo3(PSHH-014)", or the template's name for a part with none of its own.
std::string describe(const Part& part);

/// Makes a node of the template, by its index there, one with a node that the net has already.
struct Fusion {
  std::uint32_t local = 0;
  std::uint32_t existing = 0;
};

/// A time Petri net, composed from instances of templates.
class Net {
 public:
  /// Adds an instance, with lower priority than all before it.
  /// A fused place is the existing one, with its tokens. A fused transition has the arcs of both and the
  /// longer delay, and takes the new one's priority and label.
  /// Throws InputError if the arguments give an arc weight or a marking out of range.
  PartId add(const std::shared_ptr<const Template>& source, std::string name,
             std::span<const std::int64_t> arguments = {}, std::span<const Fusion> places = {},
             std::span<const Fusion> transitions = {});

  /// Room for about so many, which spares a large net some copying.
  void reserve(std::size_t transitions);
  /// Frees most of the net's memory, for a user that has frozen it and needs only its parts and places.
  void drop_transitions();

  const std::vector<Part>& parts() const { return parts_; }
  const std::vector<Place>& places() const { return places_; }
  const std::vector<Transition>& transitions() const { return transitions_; }
  std::span<const Arc> arcs(const Transition& transition) const {
    return {arcs_.data() + transition.first_arc, transition.arc_count};
  }

  /// The places that stand for those of a part's template, in its order.
  std::span<const PlaceId> places_of(PartId part) const;
  std::span<const std::int64_t> arguments_of(PartId part) const;
  /// By its name in the part's template, which must have it.
  PlaceId place(PartId part, std::string_view name) const;

  const Template::Place& source_of(const Place& place) const;
  const Template::Transition& source_of(const Transition& transition) const;

 private:
  void add_arc(Transition& transition, Arc arc);

  std::vector<Part> parts_;
  std::vector<PlaceId> part_places_;
  std::vector<std::int64_t> arguments_;
  std::vector<Place> places_;
  std::vector<Transition> transitions_;
  std::vector<Arc> arcs_;
};

}  // namespace tripcheck::petri
