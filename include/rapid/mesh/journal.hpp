// Sums that several threads add to. Each thread notes its terms in a journal, and they are added afterwards
// in the order in which one thread would have come to them. So the bits do not depend on the threads.
#pragma once

#include <span>
#include <vector>

namespace rapid {

// sum += term: at once, unless this thread has a journal open.
void add_in_order(double& sum, double term);

class Journal {
 public:
  // For the calling thread, until it calls `close`.
  void open();
  static void close();
  // All the threads turn their pages together. Each page of all the journals comes before the next one.
  void turn_page() { page_ends_.push_back(terms_.size()); }

  // Adds the terms of the turned pages, and empties the journals.
  static void post(std::span<Journal> journals);

 private:
  friend void add_in_order(double& sum, double term);
  struct Term {
    double* sum;
    double value;
  };
  alignas(64) std::vector<Term> terms_;
  std::vector<std::size_t> page_ends_;
};

}  // namespace rapid
