// Tables with an entry for each annulus, and their sums. Every sum over the grid is made here, in the order
// of the annuli, so its bits do not depend on how those are shared out.
#pragma once

#include <cstring>
#include <type_traits>
#include <vector>

#include "rapid/mesh/ranks.hpp"

namespace rapid {

// An Entry is a struct of doubles, and `table` has the same number of them for each annulus. Each rank has
// filled in its own annuli, and afterwards has all. Collective.
template <class Entry>
void share_table(const Ranks& ranks, int annuli, std::vector<Entry>& table) {
  static_assert(std::is_trivially_copyable_v<Entry> && sizeof(Entry) % sizeof(double) == 0);
  share_annuli(ranks, annuli, table.data(), table.size() / annuli * sizeof(Entry));
}

// The sum of such a table over the annuli, member by member. Collective.
template <class Entry>
std::vector<Entry> sum_over_annuli(const Ranks& ranks, int annuli, std::vector<Entry> table) {
  if (table.empty()) return {};
  share_table(ranks, annuli, table);
  std::vector<Entry> result(table.size() / annuli);
  const std::size_t bytes = result.size() * sizeof(Entry);
  std::vector<double> sums(bytes / sizeof(double));
  std::vector<double> terms(sums.size());
  for (int i = 0; i < annuli; ++i) {
    std::memcpy(terms.data(), &table[i * result.size()], bytes);
    for (std::size_t n = 0; n < sums.size(); ++n) sums[n] += terms[n];
  }
  std::memcpy(static_cast<void*>(result.data()), sums.data(), bytes);
  return result;
}

}  // namespace rapid
