// The processes of a run, each owning a block of whole annuli. Without MPI there is one.
// Every function here is collective, and is called by a rank's main thread.
#pragma once

#include <functional>
#include <vector>

#include "rapid/mesh/error.hpp"
#include "rapid/mesh/fields.hpp"

namespace rapid {

struct Ranks {
  int rank = 0;
  int count = 1;
  int on_this_node = 1;  // the ranks that share this one's memory and cores

  [[nodiscard]] bool leads() const { return rank == 0; }
  [[nodiscard]] Block block(int annuli) const { return Block{0, annuli}.share(rank, count); }
  [[nodiscard]] std::vector<Block> blocks(int annuli) const;  // of every rank
};

bool mpi_built_in();

// MPI is started only under a launcher such as mpirun or srun, because that takes a good part of a second.
Ranks start_ranks();
void stop_ranks();

// Not collective: ends every rank at once, after a failure of which the others cannot be told.
void abort_ranks(ExitStatus status);

// Runs `work` on every rank. If it throws on any, all throw the same Error: that of the first such rank.
// `work` must not be collective itself, unless no failure can make a rank skip that part.
void together(const Ranks& ranks, const std::function<void()>& work);

// The same, for work that one rank does for all, and for work that the ranks do one after another.
void on_lead(const Ranks& ranks, const std::function<void()>& work);
void in_turn(const Ranks& ranks, const std::function<void()>& work);

// Memory that goes to a rank, or comes from one. Two ranks list those between them in the same order.
struct Shipment {
  int rank;
  void* data;
  std::size_t bytes;  // a multiple of 8
};
void ship(const std::vector<Shipment>& sent, const std::vector<Shipment>& received);

// Each rank has the annuli of one of the `blocks`, which may be empty. This fills the `depth` annuli beyond
// each end of this rank's from those who have them. If the annuli repeat, `period` is their number, and
// otherwise 0.
void exchange_halo(const Ranks& ranks, const Fields& fields, const std::vector<Block>& blocks, int depth,
                   int period);

// Replaces each value by its maximum over the ranks.
void maximum_over_ranks(const Ranks& ranks, std::vector<double>& values);

// `table` has so many `bytes` for each annulus: see annulus_table.hpp.
void share_annuli(const Ranks& ranks, int annuli, void* table, std::size_t bytes);

}  // namespace rapid
