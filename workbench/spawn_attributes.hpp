#pragma once

#include <spawn.h>

#include <csignal>

namespace tripcheck {

/// For a child that blocks no signal. It would otherwise inherit those that the workbench blocks.
inline void init_with_no_blocked_signal(posix_spawnattr_t& attributes) {
  posix_spawnattr_init(&attributes);
  sigset_t none;
  sigemptyset(&none);
  posix_spawnattr_setsigmask(&attributes, &none);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
}

}  // namespace tripcheck
