#include "matrix/nets/assembly.hpp"

#include <algorithm>
#include <array>
#include <cassert>

#include "base/text.hpp"

namespace tripcheck {
namespace {

/// The index of NAME.on; NAME.off comes next.
std::uint32_t signal_index(const petri::Template& source, std::string_view name) {
  const auto is_it = [&](const petri::Template::Place& place) {
    return place.name.size() == name.size() + 3 && place.name.starts_with(name) &&
           place.name.ends_with(".on");
  };
  return static_cast<std::uint32_t>(std::find_if(source.places.begin(), source.places.end(), is_it) -
                                    source.places.begin());
}

}  // namespace

PartKey& PartKey::operator<<(std::uint64_t value) {
  // The finaliser of SplitMix64: every bit of the input moves every bit of the result.
  std::uint64_t mixed = (value_ + 0x9E3779B97F4A7C15U) * 0xD1342543DE82EF95U ^ value;
  mixed = (mixed ^ mixed >> 30) * 0xBF58476D1CE4E5B9U;
  mixed = (mixed ^ mixed >> 27) * 0x94D049BB133111EBU;
  value_ = mixed ^ mixed >> 31;
  return *this;
}

PartKey& PartKey::operator<<(std::string_view name) {
  return *this << std::hash<std::string>{}(fold_case(name));
}

Assembly::Instance::Instance(Assembly& assembly, const BankEntry& entry)
    : assembly_(assembly), entry_(entry), arguments_(entry.net->parameters.size()) {
  key_ << entry.fingerprint;
  places_.reserve(entry.net->places.size());
}

void Assembly::Instance::fuse(std::uint32_t local, petri::PlaceId existing) {
  places_.push_back({local, existing});
  key_ << local << assembly_.key(existing);
}

Assembly::Instance& Assembly::Instance::input(std::string_view name, NetSignal signal) {
  const std::uint32_t on = signal_index(*entry_.net, name);
  fuse(on, signal.on);
  fuse(on + 1, signal.off);
  return *this;
}

Assembly::Instance& Assembly::Instance::place(std::string_view name, petri::PlaceId existing) {
  fuse(petri::index_of(entry_.net->places, name).value(), existing);
  return *this;
}

Assembly::Instance& Assembly::Instance::aside(std::string_view name, petri::PlaceId existing) {
  places_.push_back({petri::index_of(entry_.net->places, name).value(), existing});
  return *this;
}

Assembly::Instance& Assembly::Instance::aside(std::string_view name, NetSignal signal) {
  const std::uint32_t on = signal_index(*entry_.net, name);
  places_.push_back({on, signal.on});
  places_.push_back({on + 1, signal.off});
  return *this;
}

Assembly::Instance& Assembly::Instance::joint(std::string_view name, petri::PartId other,
                                              std::string_view others_name) {
  const petri::Part& part = assembly_.made_.net.parts()[other];
  transitions_.push_back(
      {petri::index_of(entry_.net->transitions, name).value(),
       part.first_transition + petri::index_of(part.source->transitions, others_name).value()});
  key_ << assembly_.made_.keys[other];
  return *this;
}

Assembly::Instance& Assembly::Instance::count(std::string_view name, std::int64_t value) {
  arguments_[petri::index_of(entry_.net->parameters, name).value()] = value;
  return *this;
}

Assembly::Instance& Assembly::Instance::about(PartKey subject) {
  key_ << subject.value();
  return *this;
}

petri::PartId Assembly::Instance::make(std::string_view name) {
  for (const std::int64_t argument : arguments_)
    key_ << static_cast<std::uint64_t>(argument);
  Observers& made = assembly_.made_;
  const auto [part, added] =
      assembly_.parts_.try_emplace(key_.value(), static_cast<petri::PartId>(made.keys.size()));
  if (added) {
    made.net.add(entry_.net, std::string(name), arguments_, places_, transitions_);
    made.keys.push_back(key_.value());
  }
  return part->second;
}

NetSignal Assembly::Instance::output(std::string_view name) { return assembly_.signal(make(name), "out"); }

Assembly::Assembly(Observers& made, const Bank& bank) : made_(made), bank_(bank) {
  const petri::PartId run = instance("run").make("run");
  true_ = {place(run, "always"), place(run, "never")};
  made.ended = place(run, "ended");
}

petri::PlaceId Assembly::common_place(std::string_view name, PartKey subject) {
  return place(instance("common").about(subject).make(name), "it");
}

NetSignal Assembly::signal(petri::PartId part, std::string_view name) const {
  const std::uint32_t on = signal_index(*made_.net.parts()[part].source, name);
  return {made_.net.places_of(part)[on], made_.net.places_of(part)[on + 1]};
}

std::uint64_t Assembly::key(petri::PlaceId place) const {
  const petri::Place& node = made_.net.places()[place];
  return made_.keys[node.part] + node.local;
}

std::uint32_t Assembly::number_of(std::string_view name) {
  return numbers_.try_emplace(name, static_cast<std::uint32_t>(numbers_.size())).first->second;
}

const Assembly::Names& Assembly::names_of(std::string_view template_name) {
  Names& names = names_[template_name];
  if (names.entry != nullptr)
    return names;
  names.entry = &bank_.find(template_name)->second;
  for (const petri::Template::Place& place : names.entry->net->places)
    names.places.push_back(number_of(place.name));
  for (const petri::Template::Parameter& parameter : names.entry->net->parameters)
    names.parameters.push_back(number_of(parameter.name));
  return names;
}

Kit::Kit(Assembly& assembly, std::string_view name, PartKey subject)
    : assembly_(assembly), name_(name), key_(subject) {
  constexpr std::size_t usual_places = 48;
  places_.reserve(usual_places);
}

Kit& Kit::input(std::string_view on, std::string_view off, NetSignal signal) {
  return place(on, signal.on).place(off, signal.off);
}

Kit& Kit::place(std::string_view name, petri::PlaceId existing) {
  key_ << assembly_.key(existing);
  return aside(name, existing);
}

Kit& Kit::count(std::string_view name, std::int64_t value) {
  key_ << static_cast<std::uint64_t>(value);
  return aside(name, Duration(value));
}

Kit& Kit::aside(std::string_view name, petri::PlaceId existing) {
  places_.push_back({assembly_.number_of(name), existing});
  return *this;
}

Kit& Kit::aside(std::string_view name, Duration value) {
  parameters_.push_back({assembly_.number_of(name), value.count()});
  return *this;
}

petri::PartId Kit::add(std::string_view template_name) {
  const Assembly::Names& names = assembly_.names_of(template_name);
  const auto find = [](const std::vector<Value>& values, std::uint32_t name) {
    return std::find_if(values.begin(), values.end(), [&](const Value& one) { return one.name == name; });
  };
  constexpr std::size_t most_names = 32;
  assert(names.places.size() <= most_names && names.parameters.size() <= most_names);

  std::array<std::int64_t, most_names> arguments{};
  for (std::size_t i = 0; i < names.parameters.size(); ++i) {
    const auto given = find(parameters_, names.parameters[i]);
    assert(given != parameters_.end());
    arguments[i] = given->value;
  }
  std::array<petri::Fusion, most_names> fusions{};
  std::size_t fused = 0;
  for (std::uint32_t local = 0; local < names.places.size(); ++local) {
    if (const auto known = find(places_, names.places[local]); known != places_.end())
      fusions[fused++] = {local, static_cast<petri::PlaceId>(known->value)};
  }

  Observers& made = assembly_.made_;
  const petri::PartId part =
      made.net.add(names.entry->net, std::string(name_), std::span(arguments).first(names.parameters.size()),
                   std::span(fusions).first(fused));
  made.keys.push_back((PartKey(key_) << names.entry->fingerprint).value());
  const std::span<const petri::PlaceId> own = made.net.places_of(part);
  for (std::uint32_t local = 0; local < own.size(); ++local) {
    if (made.net.places()[own[local]].part == part)
      places_.push_back({names.places[local], own[local]});
  }
  return part;
}

std::span<const std::string_view> kit_of(std::string_view template_name) {
  static constexpr std::array<std::string_view, 10> link{
      "simple.doubt", "simple.owed",    "simple.withdrawal", "simple.onset",  "simple.dropout",
      "simple.hold",  "simple.company", "simple.witness",    "simple.credit", "simple"};
  static constexpr std::array<std::string_view, 2> rise{"rise.unseen", "rise"};
  if (std::find(link.begin(), link.end(), template_name) != link.end())
    return link;
  if (std::find(rise.begin(), rise.end(), template_name) != rise.end())
    return rise;
  return {};
}

}  // namespace tripcheck
