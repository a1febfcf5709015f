#include "rapid/run/resources.hpp"

#include <fmt/format.h>
#include <omp.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "rapid/run/platform.hpp"
#include "rapid/step/simulation.hpp"
#include "rapid/step/teams.hpp"

namespace rapid {

void require_enough_annuli(const Grid& grid, const Ranks& ranks) {
  const int most = std::max(1, grid.cells(radial) / fewest_annuli);
  if (ranks.count <= most) return;
  throw Error(ExitStatus::bad_input,
              fmt::format("{} ranks are too many: each needs {} cells along {}, and the grid has {}. "
                          "Use at most {}, with more threads in each",
                          ranks.count, fewest_annuli, grid.name(radial), grid.cells(radial), most));
}

int choose_threads(int asked, double cpu_quota, const Grid& grid, const Ranks& ranks) {
  int threads = asked > 0 ? asked : omp_get_max_threads();
  if (asked == 0 && std::getenv("OMP_NUM_THREADS") == nullptr) {
    // OpenMP knows of no quota, and ranks that the launcher has not bound to cores would each take them all.
    const double cores = std::min(static_cast<double>(sysconf(_SC_NPROCESSORS_ONLN)), std::ceil(cpu_quota));
    threads = std::clamp(static_cast<int>(cores) / ranks.on_this_node, 1, threads);
  }
  threads = std::min(threads, most_threads(grid, ranks.block(grid.cells(radial)).size()));
  omp_set_num_threads(threads);
  return threads;
}

std::string memory_shortage(const Parameters& parameters, const Ranks& ranks, int threads) {
  const double for_rank = memory_needed(parameters, ranks.count, threads);
  const double for_node = for_rank * ranks.on_this_node;
  const double installed =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  rlimit address_space{RLIM_INFINITY, RLIM_INFINITY};
  getrlimit(RLIMIT_AS, &address_space);

  const auto shortage = [&](double needed, double limit, const char* source) {
    return fmt::format(
        "the grid of {} cells needs {} of memory, but {} {}. "
        "Use fewer cells, scheme.precision: single, more memory, or more nodes with MPI",
        parameters.grid.total_cells(), describe_bytes(needed), source, describe_bytes(limit));
  };
  if (for_node > installed) return shortage(for_node, installed, "this machine has");
  const double allowed = cgroup_memory_limit();
  if (for_node > allowed) return shortage(for_node, allowed, "the job's control group allows");
  const auto mappable = static_cast<double>(address_space.rlim_cur);
  return for_rank > mappable ? shortage(for_rank, mappable, "`ulimit -v` allows") : "";
}

}  // namespace rapid
