// The running sums of a run, by name, for each annulus. Checkpoints and logs hold whatever has been opened
// here.
//
// Their bits do not depend on the threads or the ranks, because every sum has one order: along a ring, then
// over the rings of an annulus, then over the annuli. Threads may share an annulus, so its rings first gather
// their terms in rows of their own, which `fold` adds to the annulus's row.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "rapid/mesh/ranks.hpp"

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
  Ledger(const Grid& grid, std::vector<std::string> fluids);

  // Both are for setting a run up. The first returns a new column, which starts from 0.
  int open(const std::string& name);
  Account open_account(Account account);

  // A stage adds with these two, for the ring (i, k) that it works on. One that has the whole annulus may
  // give any k.
  void add(int i, int k, int column, double term) { rows_[i][(k + 1) * ring_pitch_ + column] += term; }
  void book(const Account& account, int fluid, int i, int k, const Amounts& lost, double factor = 1);

  [[nodiscard]] bool needs_folding() const { return ring_rows_ > 0; }
  void fold(Block annuli);

  // Whole between cycles. A rank keeps only its own annuli up to date.
  [[nodiscard]] std::span<double> row(int i) { return {rows_[i].data(), names_.size()}; }
  [[nodiscard]] std::span<const double> row(int i) const { return {rows_[i].data(), names_.size()}; }
  // The same with the rows of its rings.
  [[nodiscard]] std::span<double> memory_of(int i) { return rows_[i]; }

  // The sums of some columns over all the annuli. Those columns then start again from 0. Collective.
  std::vector<double> take(const Ranks& ranks, Block columns);

  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  [[nodiscard]] int columns() const { return static_cast<int>(names_.size()); }
  [[nodiscard]] int column(const std::string& name) const;  // -1 if there is none
  [[nodiscard]] const std::vector<Account>& accounts() const { return accounts_; }

 private:
  int ring_rows_ = 0;   // in each annulus
  int ring_pitch_ = 0;  // 0 if there are none, so that the rings add to the annulus's own row
  std::vector<std::vector<double>> rows_;
  std::vector<std::string> fluids_;
  std::vector<std::string> names_;
  std::vector<Account> accounts_;
};

// What one fluid has lost to an account, in a row of the ledger or in a sum of rows.
Amounts lost_to(const Account& account, int fluid, std::span<const double> row);

}  // namespace rapid
