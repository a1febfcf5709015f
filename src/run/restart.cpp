#include "rapid/run/restart.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "rapid/files/directory.hpp"
#include "rapid/files/provenance.hpp"
#include "rapid/files/version.hpp"
#include "rapid/run/changes.hpp"
#include "rapid/run/clearing.hpp"
#include "rapid/run/console.hpp"
#include "rapid/run/disk_logs.hpp"

namespace rapid {
namespace {

constexpr std::array checkpoints{file_name::checkpoint, file_name::previous_checkpoint};  // newest first

// What the leading rank sees holds for all, whatever another node's cache says.
bool lead_finds(const Ranks& ranks, const Path& path) {
  std::vector<double> found{0};
  on_lead(ranks, [&] { found[0] = std::filesystem::exists(path) ? 1 : 0; });
  maximum_over_ranks(ranks, found);
  return found[0] > 0;
}

struct Loaded {
  CheckpointHeader header;
  LogSettings logs;  // that the run has had so far
};

Loaded load(const Path& path, const Parameters& parameters, const Options& options, Simulation& simulation) {
  CheckpointHeader header = read_checkpoint_header(path);
  // Read again rather than compared as text, so that a key from a later release takes its default.
  const Parameters before = parse_parameters(header.parameters, path, {});
  const std::string changes = review_changes(before, parameters, header.time, options.allow_changes);
  if (parameters.time.end < header.time) {
    throw Error(ExitStatus::bad_input, fmt::format("time.end is {}, but the run has already reached t = {}",
                                                   parameters.time.end, header.time));
  }
  read_checkpoint_annuli(path, simulation.flow);
  simulation.clock = {header.time, header.step, header.dt};
  unpack(header.planets, simulation.planets);
  if (changes.find("planets.") != std::string::npos) turn_frame(simulation.planets, 0);
  header.output.changes += changes;
  return {header, before.logs};
}

// Without a checkpoint the run starts again, which is what the user meant only if it is the same run.
void require_same_run(const Parameters& parameters, const Options& options) {
  const Path file = parameters.output.directory / file_name::parameters;
  const std::string stored = stored_parameters(parameters.output.directory);
  if (stored.empty() && !looks_like_output(file)) return;
  review_repeat(stored.empty() ? read_parameters(file, {}) : parse_parameters(stored, file, {}), parameters,
                options.allow_changes);
}

}  // namespace

bool has_checkpoint(const Parameters& parameters, const Ranks& ranks) {
  return std::ranges::any_of(
      checkpoints, [&](const char* name) { return lead_finds(ranks, parameters.output.directory / name); });
}

std::optional<OutputRecord> resume(const Parameters& parameters, const Options& options,
                                   Simulation& simulation) {
  const Ranks& ranks = simulation.ranks;
  std::vector<Path> damaged;
  std::string reasons;
  for (const char* name : checkpoints) {
    const Path path = parameters.output.directory / name;
    if (!lead_finds(ranks, path)) continue;
    Loaded loaded;
    try {
      together(ranks, [&] { loaded = load(path, parameters, options, simulation); });
    } catch (const Error& error) {
      if (error.status != ExitStatus::file_error) throw;
      damaged.push_back(path);
      reasons += std::string(error.what()) + "; ";
      continue;
    }
    if (!damaged.empty()) {
      warn(ranks, reasons + "going on from " + name);
      // Or the next checkpoint would push the whole one out, and keep the damaged one.
      on_lead(ranks,
              [&] { vacate(parameters.output.directory, file_name::checkpoint, "it cannot be read"); });
    }
    const CheckpointHeader& header = loaded.header;
    if (header.version != code_version()) warn(ranks, "the checkpoint is from rapid " + header.version);
    refresh_time_step(simulation);
    if (const double every = parameters.logs.profiles_every; every > 0 && loaded.logs.profiles_every == 0)
      profile_rows(simulation, every, true);  // the first mean begins now
    return header.output;
  }
  if (damaged.empty()) {
    on_lead(ranks, [&] { require_same_run(parameters, options); });
    return std::nullopt;
  }
  throw Error(ExitStatus::file_error, reasons +
                                          "no whole checkpoint is left. Start a new run from the last "
                                          "snapshot with start.snapshot, or start again with --overwrite");
}

}  // namespace rapid
