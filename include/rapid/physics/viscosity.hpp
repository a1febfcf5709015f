// The law and the tables of the viscosity operator.
#pragma once

#include <array>
#include <vector>

#include "rapid/physics/model.hpp"
#include "rapid/state/flow.hpp"

namespace rapid {

// The kinematic viscosity at a distance from the axis.
double viscosity_at(const ViscositySettings& law, const BodySettings& bodies, double radius);

struct Viscosity {
  explicit Viscosity(const Model& model);

  // nu on the faces of ring (i, k). That on an azimuthal face is also its centre's.
  [[nodiscard]] double at(Direction direction, Side side, int i, int k) const {
    return lower_faces[(i + (direction == radial ? side : 0)) * (layers + 1) + k +
                       (direction == vertical ? side : 0)][direction];
  }

  int layers;
  std::vector<Vector3> lower_faces;  // by Direction, for each ring and one more at both upper ends
  bool heats;
  bool follows_temperature;   // then nu and the rates have yet to be multiplied by the stored p / rho
  std::vector<double> rates;  // of each annulus: 1 / dt at which one explicit step of 2 dt is just stable
  // Euler's method errs by less than the sweeps do unless viscosity nearly sets the step. Heun's is used
  // then.
  int substeps = 1;
};

}  // namespace rapid
