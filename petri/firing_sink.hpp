#pragma once

#include "petri/net.hpp"

namespace tripcheck::petri {

class FiringSink {
 public:
  virtual ~FiringSink() = default;
  /// Called with the marking as the firing left it.
  virtual void fired(TransitionId transition, PartId part) = 0;
};

}  // namespace tripcheck::petri
