// Bands take their steps one after another, so every rank must have a share of each. For one cycle the ranks
// lend each other annuli, in an order that turns round from band to band:
//
//   annuli   inner edge |  band 2  |  band 1  |     band 0     | outer edge
//   owner               |  0  0  0 |  0  1  1 |  1  1  2  2  2 |
//   worker              |  0  1  2 |  2  1  0 |  0  0  1  1  2 |
//
// So both sides of an interface are on one rank, and their fluxes are matched without a message.
#pragma once

#include <vector>

#include "rapid/step/double_sweep.hpp"

namespace rapid {

// The bands that begin at the `interfaces`, each with the annuli that every rank advances. Both lists run
// from the outside in: interface n lies between the levels n and n + 1.
std::vector<Band> share_bands(const std::vector<int>& interfaces, int annuli, const Ranks& ranks);

// Sends each annulus to the rank that advances it, or `back` to its owner. Collective.
void lend_annuli(State& state, const std::vector<Band>& bands, bool back);

}  // namespace rapid
