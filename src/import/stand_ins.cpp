// The keys of ours that can do what another code's users wrote in C.
#include <algorithm>
#include <array>

#include "rapid/import/setup.hpp"
#include "rapid/parameters/text.hpp"

namespace rapid::fargo3d {
namespace {

struct StandIn {
  const char* hints;  // parts of the name of a file, a key or an option
  const char* keys;
};

// The first that fits is taken.
constexpr std::array stand_ins{
    StandIn{"condinit", "formulas in disk.surface_density, disk.aspect_ratio or initial.*"},
    StandIn{"stockholm damp", "boundaries.damping, or formulas in sources.*"},
    StandIn{"bound", "a rule or a formula for each field under boundaries"},
    StandIn{"selfgrav self_grav", "self_gravity"},
    StandIn{"opac kappa irrad radiat", "gas.radiation"},
    StandIn{"substep3 cool beta heat", "gas.cooling.beta, or a formula in sources.heat"},
    StandIn{"wind evap sink infall mdot source", "a formula in sources.density"},
    StandIn{"accret", "planets.N.accretion, or a formula in sources.density"},
    StandIn{"visc alpha dead", "a formula in gas.viscosity.alpha or gas.viscosity.nu"},
    StandIn{"planet psys migr hold release orbit rk5", "formulas in planets.N.mass and planets.N.radius"},
    StandIn{"potential substep1 torque force drift",
            "formulas in sources.velocity_r and sources.velocity_phi"},
    StandIn{"dust collision stokes drag", "dust.species, whose dust_to_gas takes a formula"},
    StandIn{"aspect temp transition", "a formula in disk.aspect_ratio"},
    StandIn{"gap bump ring cavity cut taper sigma dens", "a formula in disk.surface_density"}};

}  // namespace

std::string stand_in(const std::string& name) {
  const std::string lower = lower_case(name);
  for (const auto& [hints, keys] : stand_ins) {
    if (std::ranges::any_of(input::split(hints, ' '),
                            [&](const std::string& hint) { return lower.find(hint) != std::string::npos; }))
      return std::string(". In its place, see ") + keys;
  }
  return ". In its place, see formulas in initial.*, sources.* and planets.N.*";
}

}  // namespace rapid::fargo3d
