#include "rapid/run/resources.hpp"

#include <unistd.h>

#include <cmath>
#include <fstream>

#include "catch.hpp"

using namespace rapid;

TEST_CASE("the memory limit is the tightest of the job's control group and its parents") {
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

  CHECK(cgroup_memory_limit(put("second", "0::/slurm/job/step\n"), root) == 4000);
  CHECK(cgroup_memory_limit(put("first", "5:cpu:/slurm\n4:memory:/pbs\n0::/\n"), root) == 7000);
  CHECK(std::isinf(cgroup_memory_limit(root / "none", root)));
  fs::remove_all(root);
}
