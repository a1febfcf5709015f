// What is to be simulated: the settings of every module, checked and in code units.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "rapid/physics/bodies.hpp"
#include "rapid/physics/settings.hpp"
#include "rapid/state/boundaries.hpp"
#include "rapid/state/initial_state.hpp"
#include "rapid/state/registry.hpp"

namespace rapid {

struct Model;
struct Stage;
struct State;

// An operator that has read its keys. It opens its entries in the ledger, builds its tables, and returns its
// stage.
using Installer = std::function<Stage(State& state, const Model& model)>;

struct TimeSettings {
  double end = 0;
};

// What the operators' tables and scratch space take, for the memory check.
struct OperatorBytes {
  double shared = 0;  // out among the ranks
  double on_each_rank = 0;
  double on_each_thread = 0;
};

struct RadiationSettings;

// The logs that a run writes only if it is asked to.
struct LogSettings {
  bool disk = false;
  double profiles_every = 0;  // 0: none
};

struct Model {
  Grid grid;
  GasSettings gas;
  SchemeSettings scheme;
  BoundarySettings boundaries{};
  InitialState initial;
  BodySettings bodies;
  bool is_disk = false;  // with a scale height, and perhaps planets
  TimeSettings time;
  LogSettings logs;
  std::vector<Installer> operators;
  OperatorBytes operator_bytes;
  Registry registry;  // its fluids are known only once all the operators have been read

  // Those settings of the operators that the problems or the warnings need too.
  ViscositySettings viscosity;
  DampingSettings damping;
  DustSettings dust;
  SelfGravitySettings self_gravity;
  TemperatureLimits temperature_limits;
  std::shared_ptr<const RadiationSettings> radiation;  // null for none
};

}  // namespace rapid
