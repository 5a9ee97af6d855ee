// The cluster bootstrap: each cluster is replaced, whole, by one of its own part.
#pragma once

#include "schemes/scheme.hpp"

namespace bootjack {

class Clustered final : public Scheme {
   public:
    std::unique_ptr<Drawer> drawer(bool remembers) const override;
    Units units(const Samples& samples) const override;
};

}  // namespace bootjack
