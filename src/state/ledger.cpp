#include "rapid/state/ledger.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "rapid/mesh/annulus_table.hpp"
#include "rapid/mesh/halo.hpp"

namespace rapid {
namespace {

constexpr std::array amount_names{"mass", "angular_momentum", "energy"};

int first_column(const Account& account, int fluid) {
  return account.column + fluid * static_cast<int>(amount_names.size());
}

}  // namespace

Ledger::Ledger(const Grid& grid, std::vector<std::string> fluids)
    : ring_rows_(has_strips(grid) ? grid.cells(vertical) : 0),
      rows_(grid.cells(radial)),
      fluids_(std::move(fluids)) {}

int Ledger::open(const std::string& name) {
  names_.push_back(name);
  ring_pitch_ = needs_folding() ? columns() : 0;
  for (std::vector<double>& row : rows_) row.resize(names_.size() * (1 + ring_rows_));
  return columns() - 1;
}

Account Ledger::open_account(Account account) {
  account.column = static_cast<int>(names_.size());
  for (const std::string& fluid : fluids_) {
    for (const char* amount : amount_names) open(fluid + '/' + amount + '/' + account.name);
  }
  return accounts_.emplace_back(account);
}

void Ledger::book(const Account& account, int fluid, int i, int k, const Amounts& lost, double factor) {
  const int first = first_column(account, fluid);
  add(i, k, first, factor * lost.mass);
  add(i, k, first + 1, factor * lost.angular_momentum);
  add(i, k, first + 2, factor * lost.energy);
}

void Ledger::fold(Block annuli) {
  for (int i = annuli.first; i < annuli.last; ++i) {
    for (int k = 0; k < ring_rows_; ++k) {
      for (int n = 0; n < ring_pitch_; ++n)
        rows_[i][n] += std::exchange(rows_[i][(k + 1) * ring_pitch_ + n], 0);
    }
  }
}

std::vector<double> Ledger::take(const Ranks& ranks, Block columns) {
  const int annuli = static_cast<int>(rows_.size());
  const Block owned = ranks.block(annuli);
  std::vector<double> table(rows_.size() * columns.size());
  for (int i = owned.first; i < owned.last; ++i) {
    for (int n = 0; n < columns.size(); ++n)
      table[i * columns.size() + n] = std::exchange(rows_[i][columns.first + n], 0);
  }
  return sum_over_annuli(ranks, annuli, std::move(table));
}

int Ledger::column(const std::string& name) const {
  const auto found = std::ranges::find(names_, name);
  return found == names_.end() ? -1 : static_cast<int>(found - names_.begin());
}

Amounts lost_to(const Account& account, int fluid, std::span<const double> row) {
  const double* sums = &row[first_column(account, fluid)];
  return {sums[0], sums[1], sums[2]};
}

}  // namespace rapid
