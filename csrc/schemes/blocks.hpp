// Block bootstraps: runs of neighbouring rows are laid end to end, and the last is cut to fit.
// Each sample has its own draws, and its own `block_length`.
#pragma once

#include "schemes/scheme.hpp"

namespace bootjack {

enum class BlockKind {
    stationary,  // geometric lengths, wrapping round the end (Politis and Romano 1994)
    circular,    // one length, wrapping round the end (Politis and Romano 1992)
    moving,      // one length, within the series (Künsch 1989)
};

class Blocks final : public Scheme {
   public:
    explicit Blocks(BlockKind kind) : kind_(kind) {}

    std::unique_ptr<Drawer> drawer(bool remembers) const override;
    // Blocks that do not overlap, as nearly equal as can be.
    Units units(const Samples& samples) const override;

   private:
    BlockKind kind_;
};

}  // namespace bootjack
