// The output directory: the names of rapid's own files, and the lock that keeps a second job out.
#pragma once

#include <string>

#include "rapid/io/files.hpp"

namespace rapid {

namespace file_name {

inline constexpr const char* parameters = "parameters.yaml";
inline constexpr const char* history = "history.csv";
inline constexpr const char* checkpoint = "checkpoint.h5";
inline constexpr const char* previous_checkpoint = "checkpoint_previous.h5";
inline constexpr const char* series = "snapshots.xdmf";
inline constexpr const char* mesh = "snapshots_mesh.h5";
inline constexpr const char* changes = "changes.txt";

std::string snapshot(std::size_t number);
std::string torque(std::size_t planet);
std::string orbit(std::size_t planet);

}  // namespace file_name

bool holds_run(const Path& directory);
bool belongs_to_run(const Path& file, const Path& directory);

// Creates the directory if need be. The lock lasts until the descriptor is closed or the job dies.
Descriptor lock_directory(const Path& directory);

// Removes rapid's own files, and no others.
void remove_run(const Path& directory);

// Removes what a killed job wrote after its checkpoint: partial files, and snapshots from `first` on.
void remove_leftovers(const Path& directory, std::size_t first);

}  // namespace rapid
