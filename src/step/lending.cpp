#include "rapid/step/lending.hpp"

#include <algorithm>

#include "rapid/step/bands.hpp"

namespace rapid {

std::vector<Band> share_bands(const std::vector<int>& interfaces, int annuli, const Ranks& ranks) {
  if (interfaces.empty())
    return {{.kept = {0, annuli}, .swept = {0, annuli}, .blocks = ranks.blocks(annuli)}};
  std::vector<Band> bands;
  bool ascending = true;
  for (int level = 0; level <= std::ssize(interfaces); ++level) {
    Band band{.kept = {level < std::ssize(interfaces) ? interfaces[level] : 0,
                       level > 0 ? interfaces[level - 1] : annuli},
              .blocks = std::vector<Block>(ranks.count),
              .level = level};
    band.swept = overlap({band.kept.first - band_overlap, band.kept.last + band_overlap}, {0, annuli});
    // The first and the last rank have the ends, however few take part.
    const int workers = ranks_for_band(band.swept.size(), ranks.count);
    for (int from_outside = 0; from_outside < workers; ++from_outside) {
      const int place = from_outside * (ranks.count - 1) / std::max(workers - 1, 1);
      band.blocks[ascending ? ranks.count - 1 - place : place] =
          band.swept.share(workers - 1 - from_outside, workers);
    }
    if (workers > 1) ascending = !ascending;
    bands.push_back(band);
  }
  return bands;
}

void lend_annuli(State& state, const std::vector<Band>& bands, bool back) {
  const Ranks& ranks = state.ranks;
  if (ranks.count == 1 || bands.size() == 1) return;
  Flow& flow = state.flow;
  const std::vector<Block> owned = ranks.blocks(flow.grid.cells(radial));
  const auto list = [&](std::vector<Shipment>& shipments, int rank, Block annuli) {
    for (int i = annuli.first; i < annuli.last; ++i) {
      for (const std::span<std::byte> memory : flow.memory_of(i)) {
        if (!memory.empty()) shipments.push_back({rank, memory.data(), memory.size()});
      }
    }
  };
  std::vector<Shipment> lent;
  std::vector<Shipment> borrowed;
  for (const Band& band : bands) {
    for (int rank = 0; rank < ranks.count; ++rank) {
      if (rank == ranks.rank) continue;
      list(lent, rank, overlap(overlap(band.blocks[rank], band.kept), owned[ranks.rank]));
      list(borrowed, rank, overlap(overlap(band.blocks[ranks.rank], band.kept), owned[rank]));
    }
  }
  back ? ship(borrowed, lent) : ship(lent, borrowed);
}

}  // namespace rapid
