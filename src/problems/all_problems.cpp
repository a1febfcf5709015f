// The table of problems. Each function is defined in the file of its name.
#include "rapid/problems/problem.hpp"

namespace rapid {

Problem disk(), shock_tube(), kelvin_helmholtz(), bow_shock(), sound_wave(), sedov(), spreading_ring(),
    custom();

std::vector<Problem> all_problems() {
  return {disk(),       shock_tube(), kelvin_helmholtz(), bow_shock(),
          sound_wave(), sedov(),      spreading_ring(),   custom()};
}

}  // namespace rapid
