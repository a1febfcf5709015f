#include "rapid/mesh/journal.hpp"

namespace rapid {
namespace {

thread_local Journal* open_journal = nullptr;

}  // namespace

void add_in_order(double& sum, double term) {
  if (open_journal == nullptr) {
    sum += term;
  } else if (term != 0) {
    open_journal->terms_.push_back({&sum, term});
  }
}

void Journal::open() { open_journal = this; }
void Journal::close() { open_journal = nullptr; }

void Journal::post(std::span<Journal> journals) {
  for (std::size_t page = 0; page < journals.front().page_ends_.size(); ++page) {
    for (const Journal& journal : journals) {
      if (journal.page_ends_.empty()) continue;  // OpenMP did not grant that thread
      for (std::size_t n = page == 0 ? 0 : journal.page_ends_[page - 1]; n < journal.page_ends_[page]; ++n)
        *journal.terms_[n].sum += journal.terms_[n].value;
    }
  }
  for (Journal& journal : journals) {
    journal.terms_.clear();
    journal.page_ends_.clear();
  }
}

}  // namespace rapid
