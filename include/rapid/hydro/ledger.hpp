// The running sums of a run, by name, for each annulus. Checkpoints and logs hold whatever has been opened
// here.
#pragma once

#include <string>
#include <vector>

#include "rapid/mesh/journal.hpp"

namespace rapid {

// What a fluid holds, or has lost.
struct Amounts {
  double mass = 0;
  double angular_momentum = 0;  // on a Cartesian grid, momentum along x
  double energy = 0;            // as stored: without that of the background's rotation

  void add(const Amounts& other, double factor = 1) {
    mass += factor * other.mass;
    angular_momentum += factor * other.angular_momentum;
    energy += factor * other.energy;
  }
};

// A way in which the fluids lose what they hold. With every account added back, the totals keep their first
// values.
struct Account {
  std::string name;
  bool takes_mass = true;
  bool takes_momentum = true;
  int column = 0;  // the first: each fluid has one for each of the Amounts
};

class Ledger {
 public:
  Ledger() = default;
  Ledger(int annuli, std::vector<std::string> fluids) : rows_(annuli), fluids_(std::move(fluids)) {}

  // Both are for setting a run up. The first returns a new column, which starts from 0.
  int open(const std::string& name);
  Account open_account(Account account);

  // A stage adds to the annulus that it works on with these two, since threads may share that.
  void add(int i, int column, double term) { add_in_order(rows_[i][column], term); }
  void book(const Account& account, int fluid, int i, const Amounts& lost, double factor = 1);
  [[nodiscard]] std::vector<double>& row(int i) { return rows_[i]; }
  [[nodiscard]] const std::vector<double>& row(int i) const { return rows_[i]; }

  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  [[nodiscard]] int column(const std::string& name) const;  // -1 if there is none
  [[nodiscard]] const std::vector<Account>& accounts() const { return accounts_; }

 private:
  std::vector<std::vector<double>> rows_;  // a rank keeps only its own annuli up to date
  std::vector<std::string> fluids_;
  std::vector<std::string> names_;
  std::vector<Account> accounts_;
};

// What one fluid has lost to an account, in a row of the ledger or in a sum of rows.
Amounts lost_to(const Account& account, int fluid, const std::vector<double>& row);

}  // namespace rapid
