// Shares annuli out so that every block takes the same time.
#pragma once

#include <vector>

namespace rapid {

// Block n lies between edges n and n + 1, and took seconds[n]. Moves each inner edge half way to where the
// times would be equal, so that noise is not chased. No block is left empty.
std::vector<int> balanced_edges(const std::vector<int>& edges, const std::vector<double>& seconds);

}  // namespace rapid
