// FargoCPT's boundary conditions and damping zones.
#include <fmt/format.h>

#include <cmath>

#include "rapid/import/fargocpt.hpp"
#include "rapid/parameters/text.hpp"

namespace rapid::fargo3d::cpt {
namespace {

using std::numbers::pi;

// Our rule for the value of one of their keys, such as InnerBoundaryVrad.
std::string field_rule(Setup& setup, const FlatDisk& disk, const std::string& key, const std::string& kind) {
  if (kind == "zerogradient") return "copy";
  if (kind == "reflecting") return "mirror";
  if (kind == "outflow") return kind;
  if (kind == "keplerian") {
    const double factor = setup.number(key + "KeplerianFactor", key.ends_with("Vrad") ? 0.1 : 1);
    return fmt::format("\"{:.12g} / sqrt(r)\"", factor * std::sqrt(disk.orbited_mass()));
  }
  if (kind == "zeroshear") {  // the edge lies halfway, by ratio, from the last ring to the ghost ring
    return fmt::format("\"velocity_phi * (r / {:.12g})^2\"",
                       key.starts_with("Inner") ? disk.r_min : disk.r_max);
  }
  if (kind == "viscous") {
    return fmt::format("\"{:.12g} * r^({:.12g})\"",
                       -1.5 * setup.number("ViscousOutflowSpeed", 1) * disk.viscosity(),
                       disk.viscosity_slope() - 1);
  }
  if (kind != "reference" && kind != "diskmodel" && kind != "balanced")
    remark(setup, key, "the field is held at its first value; its rule under `boundaries` takes a formula");
  return "hold";
}

// A word for the whole edge, or else a rule for each field.
std::string read_edge(Setup& setup, const FlatDisk& disk, const std::string& side) {
  const std::string key = side + "Boundary";
  const std::string whole = lower_case(setup.word(key, "individual"));
  if (whole == "centerofmass" || whole == "custom") {
    remark(setup, key, "that edge is `fixed`; a rule or a formula for each field can stand in its place");
    return "fixed";
  }
  const auto kind = [&](const char* field, const std::string& otherwise) {
    const std::string own = lower_case(setup.word(key + field, "infer"));
    return own == "infer" ? otherwise : own;
  };
  const std::string density = kind("Sigma", whole == "reference" ? whole : "zerogradient");
  const std::string energy = kind("Energy", whole == "reference" ? whole : "zerogradient");
  std::string velocity_r = kind("Vrad", whole == "individual" ? "reflecting" : whole);
  const std::string rotation = kind("Vazi", "keplerian");
  if (rotation == "keplerian" && setup.number(key + "VaziKeplerianFactor", 1) == 1 &&
      (energy == density || !disk.adiabatic())) {
    if (density == "zerogradient" && (velocity_r == "reflecting" || velocity_r == "outflow"))
      return velocity_r;
    if (density == "reference" && velocity_r == "reference") return "fixed";
    if (density == "zerogradient" && velocity_r == "viscous" && side == "Inner" &&
        (disk.nu != 0 || disk.alpha != 0))
      return fmt::format("viscous_outflow, viscous_speed: {}", setup.positive("ViscousOutflowSpeed", 1));
  }
  std::string rules = "density: " + field_rule(setup, disk, key + "Sigma", density);
  rules += ", velocity_r: " + field_rule(setup, disk, key + "Vrad", velocity_r);
  rules += ", velocity_phi: " + field_rule(setup, disk, key + "Vazi", rotation);
  if (disk.adiabatic()) rules += ", pressure: " + field_rule(setup, disk, key + "Energy", energy);
  return "{" + rules + "}";
}

// Theirs has a target for each field in each zone. Ours has one target and one list of fields. The density's
// target decides, since to relax it to its initial value pins the disk. Either of ours is near their `zero`
// for the radial velocity.
void read_damping(Setup& setup, const Units& units, FlatDisk& disk) {
  if (!flag(setup, "Damping", false)) return;
  std::map<std::string, std::set<std::string>> fields;  // by zone
  std::set<char> targets, of_density;
  std::vector<std::string> zeroed, others;  // keys
  for (const std::string zone : {"Inner", "Outer"}) {
    for (const auto& [theirs, ours] : {std::pair<std::string, std::string>{"SurfaceDensity", "density"},
                                       {"VRadial", "velocity_r"},
                                       {"VAzimuthal", "velocity_phi"},
                                       {"Energy", "temperature"}}) {
      const std::string key = fmt::format("Damping{}{}", theirs, zone);
      const char target = letter(setup, key, "none");
      if (std::string_view("riymzv").find(target) == std::string_view::npos) continue;
      if (ours == "temperature" && !disk.adiabatic()) continue;
      fields[zone].insert(ours);
      if (target == 'z' || target == 'v') {
        (target == 'z' && ours == "velocity_r" ? zeroed : others).push_back(key);
        continue;
      }
      targets.insert(target == 'm' ? 'm' : 'i');
      if (ours == "density") of_density.insert(target == 'm' ? 'm' : 'i');
    }
  }
  const double inner = fields["Inner"].empty() ? 1 : setup.number("DampingInnerLimit", 1.05);
  const double outer = fields["Outer"].empty() ? 1 : setup.number("DampingOuterLimit", 0.95);
  if (inner <= 1 && outer >= 1) return;
  const bool to_mean = (of_density.empty() ? targets : of_density) == std::set{'m'};
  if (to_mean) others.insert(others.end(), zeroed.begin(), zeroed.end());
  if (!to_mean && !zeroed.empty()) disk.drifts = false;  // so that the initial value is zero
  for (const std::string& key : others)
    remark(setup, key, to_mean ? "it relaxes to its ring's mean" : "it relaxes to its initial value");
  if (targets.size() > 1 || (inner > 1 && outer < 1 && fields["Inner"] != fields["Outer"]))
    remark(setup, "Damping", "both zones damp every field that either does, towards one target");
  const double outer_radius = measure(setup, "DampingTimeRadiusOuter", Dimension::length, units, "0");
  if (outer < 1 && outer_radius != 0 && std::abs(outer_radius / disk.r_max - 1) > 1e-6)
    remark(setup, "DampingTimeRadiusOuter", "the outer zone's time is taken at Rmax");
  fields["Inner"].merge(fields["Outer"]);
  disk.damping =
      fmt::format("inner: {:.12g}, outer: {:.12g}, timescale: {:.12g}, towards: {}, fields: [{}]",
                  inner > 1 ? inner * disk.r_min : 0, outer < 1 ? outer * disk.r_max : 0,
                  2 * pi * setup.positive("DampingTimeFactor", 1) / disk.spin(), to_mean ? "mean" : "initial",
                  input::join({fields["Inner"].begin(), fields["Inner"].end()}));
}

}  // namespace

void read_edges(Setup& setup, const Units& units, FlatDisk& disk) {
  disk.inner = read_edge(setup, disk, "Inner");
  disk.outer = read_edge(setup, disk, "Outer");
  read_damping(setup, units, disk);
}

}  // namespace rapid::fargo3d::cpt
