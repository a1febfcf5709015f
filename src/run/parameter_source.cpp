#include "rapid/run/parameter_source.hpp"

#include <fmt/format.h>

#include "rapid/files/directory.hpp"
#include "rapid/files/provenance.hpp"

namespace rapid {
namespace {

namespace fs = std::filesystem;

bool same_place(const Path& first, const Path& second) {
  std::error_code missing;
  return fs::equivalent(first, second, missing);
}

std::vector<std::string> overrides_for(const Options& options, const Path& directory) {
  std::vector<std::string> overrides = options.overrides;
  if (!directory.empty()) overrides.push_back("output.directory=" + yaml_scalar(directory));
  return overrides;
}

// The directory that the command line names, or an empty path.
Path named_directory(const Options& options, const Parameters& parameters) {
  bool named = !options.output.empty();
  for (const std::string& assignment : options.overrides) {
    named |= assignment.starts_with("output") && assignment.find("directory") != std::string::npos;
  }
  return named ? parameters.output.directory : Path();
}

Error not_for_rapid(const Path& file) {
  return {ExitStatus::bad_input, fmt::format("{0} looks like a FARGO3D parameter file. Translate it first: "
                                             "rapid import {0} --output disk.yaml",
                                             file.string())};
}

Parameters from_directory(const Options& options, const Trial& trial) {
  const Path directory = options.file.has_filename() ? options.file : options.file.parent_path();
  if (!holds_run(directory)) {
    if (fs::exists(directory / "variables.par")) throw not_for_rapid(directory / "variables.par");
    throw Error(ExitStatus::file_error,
                directory.string() + " is a directory, and holds no run. Name a parameter file");
  }
  const Path file = directory / file_name::parameters;
  if (options.command == Command::run && !options.resume) {
    throw Error(ExitStatus::bad_input,
                fmt::format("{} is the directory of a run. Continue it with --resume, or repeat it with "
                            "`rapid run {} --output DIR`",
                            directory.string(), file.string()));
  }
  const std::string stored = fs::exists(file) ? "" : stored_parameters(directory);
  const auto read = [&](const Path& output) {
    const std::vector<std::string> overrides = overrides_for(options, output);
    return stored.empty() ? read_parameters(file, overrides, trial)
                          : parse_parameters(stored, file, overrides, trial);
  };
  Parameters parameters = read(options.output);
  if (same_place(parameters.output.directory, directory)) return parameters;
  if (const Path other = named_directory(options, parameters); !other.empty()) {
    throw Error(
        ExitStatus::bad_input,
        fmt::format("the run in {} goes on where it is. To continue it in {}, copy the directory there "
                    "and resume the copy",
                    directory.string(), other.string()));
  }
  return read(directory);
}

bool began_as_one(const Path& first, const Path& second) {
  const std::optional<SnapshotFacts> one = inspect_snapshot(first / file_name::snapshot(0));
  const std::optional<SnapshotFacts> other = inspect_snapshot(second / file_name::snapshot(0));
  return one && other && one->parameters == other->parameters;
}

// A run's parameters.yaml names the directory as it was called, from wherever the run was started. In a copy,
// that is the original.
Parameters from_file_of_run(const Options& options, const Trial& trial, Parameters parameters) {
  const Path home = options.file.has_parent_path() ? options.file.parent_path() : ".";
  const Path target = parameters.output.directory;
  if (same_place(target, home) || !holds_run(home)) return parameters;
  const std::string stored = stored_parameters(home);
  const bool edited =
      !stored.empty() && parse_parameters(stored, options.file, {}).output.directory != target;
  if (edited && !began_as_one(home, target)) return parameters;
  if (options.overwrite && holds_run(target)) {
    throw Error(ExitStatus::bad_input,
                fmt::format("{} lies in {}, but its output.directory is {}, which holds another run. "
                            "Name the one to replace with --output",
                            options.file.string(), home.string(), target.string()));
  }
  if (!options.resume || stored.empty()) return parameters;
  parameters = read_parameters(options.file, overrides_for(options, home), trial);
  parameters.warnings.push_back(fmt::format("resuming the run in {}, where {} lies, and not in {}",
                                            home.string(), file_name::parameters, target.string()));
  return parameters;
}

}  // namespace

Parameters load_parameters(const Options& options, const Trial& trial) {
  std::error_code unreadable;
  if (fs::is_directory(options.file, unreadable)) return from_directory(options, trial);
  Parameters parameters;
  try {
    parameters = read_parameters(options.file, overrides_for(options, options.output), trial);
  } catch (const Error& error) {
    const Path extension = options.file.extension();
    if (error.status != ExitStatus::bad_input || (extension != ".par" && extension != ".PAR")) throw;
    throw Error(error.status,
                fmt::format("{}\nRead as YAML: {}", not_for_rapid(options.file).what(), error.what()));
  }
  const bool may_mislead = (options.resume || options.overwrite) &&
                           options.file.filename() == file_name::parameters &&
                           named_directory(options, parameters).empty();
  return may_mislead ? from_file_of_run(options, trial, std::move(parameters)) : parameters;
}

}  // namespace rapid
