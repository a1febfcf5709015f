#include "rapid/hydro/ledger.hpp"

#include <algorithm>
#include <array>

namespace rapid {
namespace {

constexpr std::array amount_names{"mass", "angular_momentum", "energy"};

int first_column(const Account& account, int fluid) {
  return account.column + fluid * static_cast<int>(amount_names.size());
}

}  // namespace

int Ledger::open(const std::string& name) {
  names_.push_back(name);
  for (std::vector<double>& row : rows_) row.push_back(0);
  return static_cast<int>(names_.size()) - 1;
}

Account Ledger::open_account(Account account) {
  account.column = static_cast<int>(names_.size());
  for (const std::string& fluid : fluids_) {
    for (const char* amount : amount_names) open(fluid + '/' + amount + '/' + account.name);
  }
  return accounts_.emplace_back(account);
}

void Ledger::book(const Account& account, int fluid, int i, const Amounts& lost, double factor) {
  const int first = first_column(account, fluid);
  add(i, first, factor * lost.mass);
  add(i, first + 1, factor * lost.angular_momentum);
  add(i, first + 2, factor * lost.energy);
}

int Ledger::column(const std::string& name) const {
  const auto found = std::ranges::find(names_, name);
  return found == names_.end() ? -1 : static_cast<int>(found - names_.begin());
}

Amounts lost_to(const Account& account, int fluid, const std::vector<double>& row) {
  const double* sums = &row[first_column(account, fluid)];
  return {sums[0], sums[1], sums[2]};
}

}  // namespace rapid
