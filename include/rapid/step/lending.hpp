// Bands take their steps one after another, so every rank must have a share of each. For one cycle the ranks
// lend each other annuli, in an order that turns round from band to band:
//
//   annuli   inner edge |  band 2  |  band 1  |     band 0     | outer edge
//   owner               |  0  0  0 |  0  1  1 |  1  1  2  2  2 |
//   worker              |  0  1  2 |  2  1  0 |  0  0  1  1  2 |
//
// So both sides of a seam are on one rank, and their fluxes are matched without a message.
#pragma once

#include <vector>

#include "rapid/step/driver.hpp"

namespace rapid {

// The bands that begin at the `seams`, each with the annuli that every rank advances. Both lists run from the
// outside in: seam n lies between the levels n and n + 1.
std::vector<Band> share_bands(const std::vector<int>& seams, int annuli, const Ranks& ranks);

// Sends each annulus to the rank that advances it, or `back` to its owner, with its row of the ledger.
// Collective.
void lend_annuli(State& state, Solver& solver, const std::vector<Band>& bands, bool back);

}  // namespace rapid
