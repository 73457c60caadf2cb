#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "matrix/nets/observers.hpp"

namespace tripcheck {

/// An order-dependent hash of what a part means.
class PartKey {
 public:
  PartKey& operator<<(std::uint64_t value);
  /// Names ignore letter case.
  PartKey& operator<<(std::string_view name);
  std::uint64_t value() const { return value_; }

 private:
  std::uint64_t value_ = 0;
};

/// Builds the net one instance at a time. An instance that means the same as an earlier one is not made
/// again, so a cause that twenty effects use is built once.
class Assembly {
 public:
  /// An instance being described. Names are those of its template.
  class Instance {
   public:
    Instance& input(std::string_view name, NetSignal signal);
    Instance& place(std::string_view name, petri::PlaceId existing);
    /// A place that is no part of the instance's key: it bears on coverage only, or about() names it.
    Instance& aside(std::string_view name, petri::PlaceId existing);
    Instance& aside(std::string_view name, NetSignal signal);
    Instance& joint(std::string_view name, petri::PartId other, std::string_view others_name);
    Instance& time(std::string_view name, Duration value) { return count(name, value.count()); }
    Instance& count(std::string_view name, std::int64_t value);
    /// Keeps it apart from instances that are otherwise the same.
    Instance& about(PartKey subject);

    petri::PartId make(std::string_view name);
    /// make(), and the signal `out`.
    NetSignal output(std::string_view name);

   private:
    friend class Assembly;
    Instance(Assembly& assembly, const BankEntry& entry);
    void fuse(std::uint32_t local, petri::PlaceId existing);

    Assembly& assembly_;
    const BankEntry& entry_;
    PartKey key_;
    std::vector<std::int64_t> arguments_;
    std::vector<petri::Fusion> places_;
    std::vector<petri::Fusion> transitions_;
  };

  Assembly(Observers& made, const Bank& bank);

  Instance instance(std::string_view template_name) { return {*this, bank_.find(template_name)->second}; }
  const Bank& bank() const { return bank_; }
  Observers& made() const { return made_; }

  /// An empty place for several instances to be fused on.
  petri::PlaceId common_place(std::string_view name, PartKey subject);
  petri::PlaceId place(petri::PartId part, std::string_view name) const {
    return made_.net.place(part, name);
  }
  NetSignal signal(petri::PartId part, std::string_view name) const;
  NetSignal constant(bool value) const { return value ? true_ : true_.negated(); }
  std::uint64_t key(petri::PlaceId place) const;
  std::uint64_t key(NetSignal signal) const {
    return (PartKey() << key(signal.on) << key(signal.off)).value();
  }

 private:
  friend class Kit;

  /// A template's places and parameters as numbers that stand for their names.
  struct Names {
    const BankEntry* entry = nullptr;
    std::vector<std::uint32_t> places;
    std::vector<std::uint32_t> parameters;
  };

  std::uint32_t number_of(std::string_view name);
  const Names& names_of(std::string_view template_name);

  std::unordered_map<std::string_view, std::uint32_t> numbers_;
  std::unordered_map<std::string_view, Names> names_;
  Observers& made_;
  const Bank& bank_;
  std::unordered_map<std::uint64_t, petri::PartId> parts_;
  NetSignal true_;
};

/// Instances of several templates that are fused wherever their places have the same name, such as `simple`
/// and the nets around it. The names that it is given must outlive the Assembly.
class Kit {
 public:
  /// `subject` keeps it apart from all other kits.
  Kit(Assembly& assembly, std::string_view name, PartKey subject);

  /// These give a value to an input, a port or a parameter of any of its templates, and all come before
  /// add().
  Kit& input(std::string_view on, std::string_view off, NetSignal signal);
  Kit& place(std::string_view name, petri::PlaceId existing);
  Kit& time(std::string_view name, Duration value) { return count(name, value.count()); }
  Kit& count(std::string_view name, std::int64_t value);
  /// The same for what is no part of the meaning of the whole, such as what only coverage needs.
  Kit& aside(std::string_view name, petri::PlaceId existing);
  Kit& aside(std::string_view name, Duration value);

  /// Adds an instance, with lower priority than those before.
  petri::PartId add(std::string_view template_name);

 private:
  struct Value {
    std::uint32_t name = 0;
    std::int64_t value = 0;
  };

  Assembly& assembly_;
  std::string_view name_;
  PartKey key_;
  std::vector<Value> places_;
  std::vector<Value> parameters_;
};

/// The templates that may be fused on to this one, and then itself, in the order in which a Kit has them.
std::span<const std::string_view> kit_of(std::string_view template_name);

}  // namespace tripcheck
