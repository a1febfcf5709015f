#include "rapid/run/outputs.hpp"

#include "rapid/io/directory.hpp"
#include "rapid/io/snapshot.hpp"
#include "rapid/io/version.hpp"
#include "rapid/io/xdmf.hpp"
#include "rapid/run/console.hpp"
#include "rapid/run/logs.hpp"

namespace rapid {
namespace {

void index_snapshots(const Parameters& parameters, Outputs& outputs) {
  const std::vector<double>& times = outputs.record.snapshot_times;
  if (outputs.indexed != times.size()) write_series(parameters.output.directory, parameters, times);
  outputs.indexed = times.size();
}

}  // namespace

Descriptor claim_directory(const Parameters& parameters, const Options& options, const Ranks& ranks) {
  const Path& directory = parameters.output.directory;
  const auto require_vacant = [&] {
    if (options.resume || options.overwrite || !holds_run(directory)) return;
    throw Error(ExitStatus::bad_input, directory.string() +
                                           " already holds a run. Continue it with --resume, replace it with "
                                           "--overwrite, or name another directory with --output");
  };
  Descriptor lock;
  on_lead(ranks, [&] {
    if (!parameters.start_from.empty() && belongs_to_run(parameters.start_from, directory)) {
      throw Error(ExitStatus::bad_input,
                  "start.snapshot lies in the output directory, where the new run would "
                  "replace it. Name another directory with --output");
    }
    require_vacant();
    lock = lock_directory(directory);
    require_vacant();  // another job may have come and gone meanwhile
  });
  return lock;
}

Outputs open_outputs(const Parameters& parameters, const Ranks& ranks,
                     const std::optional<OutputRecord>& record) {
  const Path& directory = parameters.output.directory;
  Outputs outputs;
  outputs.record = record.value_or(OutputRecord{});
  on_lead(ranks, [&] {
    if (record) {
      remove_leftovers(directory, record->snapshot_times.size());
      index_snapshots(parameters, outputs);
    } else {
      remove_run(directory);
    }
    write_whole_file(directory / file_name::parameters, parameters.resolved);
    if (outputs.record.changes.empty()) {
      std::filesystem::remove(directory / file_name::changes);
    } else {
      write_whole_file(directory / file_name::changes, outputs.record.changes);
    }
    for (const std::string& name : log_names(parameters.bodies.planets.size())) {
      outputs.logs.push_back(open_log(directory / name, outputs.record.logged_time));
      if (record && outputs.logs.back().bytes == 0) warn(ranks, name + " has lost its earlier rows");
    }
  });
  write_mesh(directory, ranks, parameters.grid);
  return outputs;
}

void save_log_rows(const Simulation& simulation, Outputs& outputs) {
  const std::vector<Row> rows = log_rows(simulation, outputs.record);
  try {
    for (std::size_t n = 0; n < outputs.logs.size() && !outputs.log_failure; ++n)
      append(outputs.logs[n], rows[n]);
  } catch (const Error& error) {
    outputs.log_failure = error;
  }
}

void save_snapshot(const Parameters& parameters, const Simulation& simulation, Outputs& outputs) {
  std::vector<double>& times = outputs.record.snapshot_times;
  write_snapshot(parameters.output.directory / file_name::snapshot(times.size()), simulation.ranks,
                 parameters, simulation.fluid, simulation.planets,
                 {simulation.clock.time, simulation.clock.step, outputs.record.changes});
  times.push_back(simulation.clock.time);
  on_lead(simulation.ranks, [&] {
    // The index is written whole, so a long one waits until it has grown by 2%, or for a checkpoint.
    if (times.size() > outputs.indexed + outputs.indexed / 50) index_snapshots(parameters, outputs);
  });
}

void save_checkpoint(const Parameters& parameters, const Simulation& simulation, Outputs& outputs) {
  // All that the checkpoint counts on reaches the disk first.
  on_lead(simulation.ranks, [&] {
    if (outputs.log_failure) throw Error(*outputs.log_failure);
    for (const CsvLog& log : outputs.logs) log.file.sync();
    index_snapshots(parameters, outputs);
  });
  const CheckpointHeader header{.time = simulation.clock.time,
                                .step = simulation.clock.step,
                                .dt = simulation.clock.dt,
                                .version = std::string(code_version()),
                                .parameters = parameters.resolved,
                                .planets = pack(simulation.planets),
                                .output = outputs.record};
  write_checkpoint(parameters.output.directory, simulation.ranks, header, simulation.fluid,
                   simulation.impulses);
}

}  // namespace rapid
