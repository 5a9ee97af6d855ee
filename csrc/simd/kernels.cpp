// Compiled once per instruction set. It must use no inline function with external linkage (so no
// standard library templates): the linker could hand the wide copy to a narrow processor.
#include "simd/kernels.hpp"

#include "simd/cells.hpp"
#include "simd/concordance.hpp"
#include "simd/draws.hpp"
#include "simd/normals.hpp"
#include "simd/panels.hpp"
#include "simd/ranks.hpp"
#include "simd/spacings.hpp"
#include "simd/summaries.hpp"
#include "simd/sums.hpp"

namespace bootjack {

extern const Kernels BOOTJACK_TABLE;
const Kernels BOOTJACK_TABLE = {kTargetName, seed,          order_statistics, extent,
                                powers,      count_beyond,  copy_below,       split,
                                draw,        poisson,       normals,          weigh_terms,
                                add_picks,   means,         cumulate,         find_ranks,
                                span_sums,   add_counts_of, sweep_classes,    centre_ranks,
                                sweep_ranks, add_cells,     cross_panel<>,    tally_panel<>};

}  // namespace bootjack
