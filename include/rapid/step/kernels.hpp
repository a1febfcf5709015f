// The vectorised code, as compiled for this processor's instruction set and for one precision.
#pragma once

#include "rapid/physics/gravity.hpp"
#include "rapid/physics/operator.hpp"

namespace rapid {

struct Kernels {
  std::vector<Operator> (*operators)();  // in the order of the double sweep
  void (*without_denormals)(const std::function<void()>& work);
  bool (*survey)(Flow&, Block annuli, Block layers, double frame_rate);
  Conserved (*ring_sums)(const Flow&, const Fluid&, int i, int k);
  RingTorque (*ring_torque)(const Flow&, const Fluid&, const Gravity&, int i, int k, const PointMass&);
};

Kernels choose_kernels(Precision precision);
inline std::vector<Operator> all_operators(Precision precision) {
  return choose_kernels(precision).operators();
}

std::string instruction_set();

}  // namespace rapid
