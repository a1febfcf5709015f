#include "rapid/run/resources.hpp"

#include <omp.h>
#include <unistd.h>

#include <cmath>
#include <cstdlib>
#include <fstream>

#include "catch.hpp"
#include "rapid/run/platform.hpp"

using namespace rapid;

TEST_CASE("a limit is the tightest of the job's control group and its parents") {
  namespace fs = std::filesystem;
  const fs::path root = fs::temp_directory_path() / ("rapid_cgroup_" + std::to_string(getpid()));
  const auto put = [&](const fs::path& name, const char* text) {
    fs::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text;
    return root / name;
  };
  put("slurm/memory.max", "9000\n");
  put("slurm/job/memory.max", "4000\n");
  put("slurm/job/step/memory.max", "max\n");
  put("memory/memory.limit_in_bytes", "9223372036854771712\n");
  put("memory/pbs/memory.limit_in_bytes", "7000\n");
  put("slurm/cpu.max", "250000 100000\n");
  put("slurm/job/cpu.max", "max 100000\n");
  put("cpu/cpu.cfs_quota_us", "-1\n");
  put("cpu/cpu.cfs_period_us", "100000\n");
  put("cpu/docker/cpu.cfs_quota_us", "25000\n");
  put("cpu/docker/cpu.cfs_period_us", "50000\n");

  const ControlGroups second{put("second", "0::/slurm/job/step\n"), root};
  CHECK(cgroup_memory_limit(second) == 4000);
  CHECK(cgroup_cpu_limit(second) == 2.5);
  const ControlGroups first{put("first", "5:cpu,cpuacct:/docker\n4:memory:/pbs\n0::/\n"), root};
  CHECK(cgroup_memory_limit(first) == 7000);
  CHECK(cgroup_cpu_limit(first) == 0.5);
  CHECK(std::isinf(cgroup_cpu_limit({put("free", "5:cpu:/\n3:cpuset:/docker\n"), root})));
  CHECK(std::isinf(cgroup_memory_limit({root / "none", root})));
  fs::remove_all(root);
}

TEST_CASE("a CPU quota limits the threads, unless the user has chosen them") {
  Grid grid;
  grid.axes[radial].cells = 64;
  const int before = omp_get_max_threads();
  CHECK(choose_threads(3, 0.5, grid, {}) == 3);
  CHECK(choose_threads(0, 0.5, grid, {}) == (std::getenv("OMP_NUM_THREADS") == nullptr ? 1 : 3));
  omp_set_num_threads(before);
}
