// Whether a run fits the ranks, cores and memory that it has been given.
#pragma once

#include <filesystem>
#include <string>

#include "rapid/io/parameters.hpp"
#include "rapid/mesh/ranks.hpp"

namespace rapid {

// Throws bad_input, naming the most ranks that would work.
void require_enough_annuli(const Grid& grid, const Ranks& ranks);

// `asked` is --threads, or 0. Sets OpenMP's default to the result.
int choose_threads(int asked, const Grid& grid, const Ranks& ranks);

// Bytes: the tightest limit of this process's control groups, version 1 or 2, and of their parents.
double cgroup_memory_limit(const std::filesystem::path& membership = "/proc/self/cgroup",
                           const std::filesystem::path& mount = "/sys/fs/cgroup");

// Why the run does not fit in this node's memory; empty if it does.
std::string memory_shortage(const Parameters& parameters, const Ranks& ranks, int threads);

}  // namespace rapid
