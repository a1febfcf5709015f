// Sums over annuli that hold the same bits however the annuli are shared out.
#pragma once

#include <cstring>
#include <type_traits>
#include <vector>

#include "rapid/mesh/ranks.hpp"

namespace rapid {

// Each table holds a fixed number of structs of doubles for each annulus, and each rank has filled in its own
// annuli. One exchange gives every rank all of them.
template <class... Row>
void share_tables(const Ranks& ranks, int annuli, std::vector<Row>&... tables) {
  static_assert((std::is_trivially_copyable_v<Row> && ...) && ((sizeof(Row) % sizeof(double) == 0) && ...));
  if (ranks.count == 1) return;
  const std::size_t width = ((tables.size() * sizeof(Row)) + ...) / sizeof(double) / annuli;
  std::vector<double> joined(width * annuli);
  const auto for_pieces = [&](auto move) {
    double* place = joined.data();
    const auto piece = [&](auto& table, int i) {
      const std::size_t count = table.size() / annuli;
      if (count > 0) move(place, static_cast<void*>(&table[i * count]), count * sizeof(table[0]));
      place += count * sizeof(table[0]) / sizeof(double);
    };
    for (int i = 0; i < annuli; ++i) (piece(tables, i), ...);
  };
  for_pieces([](double* place, void* rows, std::size_t bytes) { std::memcpy(place, rows, bytes); });
  share_annulus_table(ranks, joined, static_cast<int>(width));
  for_pieces([](double* place, void* rows, std::size_t bytes) { std::memcpy(rows, place, bytes); });
}

}  // namespace rapid
