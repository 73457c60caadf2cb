#include "drivers/log/cells/name_cache.hpp"

#include "base/file.hpp"

namespace tripcheck::logs {

void NameCache::add(std::string_view name, std::uint32_t number) {
  constexpr std::size_t slots_for_an_entry = 16;
  if (entries_.size() > 65'000 || names_.size() + name.size() > 4 * mebibyte)
    return;
  entries_.push_back({ends_of(name), static_cast<std::uint32_t>(names_.size()),
                      static_cast<std::uint32_t>(name.size()), number});
  names_ += name;
  if (slots_for_an_entry * entries_.size() <= slots_.size())
    return place(entries_.size() - 1);
  slots_.assign(2 * slots_.size(), 0);
  mask_ = slots_.size() - 1;
  for (std::size_t entry = 1; entry < entries_.size(); ++entry)
    place(entry);
}

void NameCache::place(std::size_t entry) {
  std::size_t at = hash(name_in(entries_[entry]), entries_[entry].ends) & mask_;
  while (slots_[at] != 0)
    at = (at + 1) & mask_;
  slots_[at] = static_cast<std::uint16_t>(entry);
}

}  // namespace tripcheck::logs
