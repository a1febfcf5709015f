// The processes of a run, each owning a block of whole annuli. Without MPI there is one.
// Every function here is collective, and is called by a rank's main thread.
#pragma once

#include <vector>

#include "rapid/mesh/fields.hpp"

namespace rapid {

struct Ranks {
  int rank = 0;
  int count = 1;

  [[nodiscard]] bool leads() const { return rank == 0; }
  [[nodiscard]] Block block(int annuli) const { return Block{0, annuli}.share(rank, count); }
};

// Fills the `depth` annuli beyond each end of the owned block from the neighbouring ranks. With `periodic`,
// the first and last ranks are neighbours too. Does nothing on a single rank.
void exchange_halo(const Ranks& ranks, const Fields& fields, int depth, bool periodic);

// Replaces each value by its maximum over the ranks.
void maximum_over_ranks(const Ranks& ranks, std::vector<double>& values);

// `table` holds `width` values for each annulus of the whole grid, and each rank has filled in its own
// annuli. Afterwards every rank has them all, and can sum them in an order that does not depend on the ranks.
void share_annulus_table(const Ranks& ranks, std::vector<double>& table, int width);

}  // namespace rapid
