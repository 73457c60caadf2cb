#pragma once

#include <cstddef>
#include <cstdint>

namespace tripcheck::petri {

/// When a game remembers its steps, and how many. No result depends on it.
struct MemoryRules {
  /// It begins after this many calls of settle(). A FAT has fewer, and repeats too little to gain.
  std::uint64_t wait = 20'000;
  /// When the steps fill this, all are forgotten.
  std::size_t most_bytes = std::size_t{8} << 20;
};

}  // namespace tripcheck::petri
