// The entry points of one compilation of the vectorised code.
#include "rapid/hydro/survey.simd.hpp"
#include "rapid/physics/gas_pull.simd.hpp"
#include "rapid/step/kernels.hpp"

namespace rapid::RAPID_VARIANT {

std::vector<Operator> operators();  // in strang_step.simd.cpp

Kernels kernels() {
  return {.operators = operators,
          .without_denormals =
              [](const std::function<void()>& work) {
                const FlushDenormals flush;
                work();
              },
          .survey = survey,
          .ring_sums = ring_sums,
          .ring_torque = ring_torque};
}

}  // namespace rapid::RAPID_VARIANT
