#include "rapid/files/initial_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "rapid/files/hdf5.hpp"
#include "rapid/files/snapshot.hpp"

namespace rapid {
namespace {

using namespace hdf5;

Error unsuitable(const std::string& reason) { return {ExitStatus::bad_input, "initial.file: " + reason}; }

// The path of a dataset in that group, or else at the top if `at_top`; empty if there is none.
std::string locate(hid_t file, const std::string& group, const std::string& name, bool at_top) {
  if (exists(file, group) && exists(file, group + '/' + name)) return group + '/' + name;
  return at_top && exists(file, name) ? name : "";
}

void check_coordinates(hid_t file, const Grid& grid) {
  for (const Direction direction : field_axes(grid)) {
    const std::string path = locate(file, "grid", grid.name(direction), true);
    if (path.empty() || shape_of(open_dataset(file, path)).size() != 1) continue;
    const Axis& axis = grid.axes[direction];
    const std::vector<double> centres = read_dataset(file, path);
    if (std::ssize(centres) != axis.cells) continue;  // the fields' shape is refused, or these are edges
    for (int n = 0; n < axis.cells; ++n) {
      if (!(std::abs(centres[n] - axis.centre(n)) < 0.1 * axis.width(n)))
        throw unsuitable(fmt::format("its {}[{}] is {:g}, but that cell's centre is at {:g}", path, n,
                                     centres[n], axis.centre(n)));
    }
  }
}

// The key of the formula for that field.
std::string formula_key(const Fluid& fluid, int f) {
  if (fluid.number == 0 && f >= fluid.layout.first_tracer())
    return fmt::format("initial.tracers.{}", f - fluid.layout.first_tracer());
  return fluid.number == 0 ? "initial." + fluid.fields[f]
                           : fmt::format("initial.dust.{}.{}", fluid.number - 1, fluid.fields[f]);
}

// The path of each field of a fluid.
std::vector<std::string> find_fields(hid_t file, const Parameters& parameters, const Fluid& fluid) {
  const Grid& grid = parameters.grid;
  for (const char* name : {"pressure", "velocity_r", "velocity_phi", "velocity_theta", "velocity_x",
                           "velocity_y", "velocity_z"}) {
    const std::string path = locate(file, fluid.name, name, fluid.number == 0);
    if (!path.empty() && std::ranges::count(fluid.fields, name) == 0)
      throw unsuitable(
          fmt::format("it holds {}, but this run's fields are {}", path, fmt::join(fluid.fields, ", ")));
  }
  Shape shape;
  std::vector<std::string> axes;
  for (const Direction direction : field_axes(grid)) {
    shape.push_back(grid.cells(direction));
    axes.emplace_back(grid.name(direction));
  }
  std::vector<std::string> paths;
  for (int f = 0; f < fluid.layout.count(); ++f) {
    const std::string& path =
        paths.emplace_back(locate(file, fluid.name, fluid.fields[f], fluid.number == 0));
    if (path.empty()) continue;
    if (const Shape found = shape_of(open_dataset(file, path)); found != shape) {
      throw unsuitable(fmt::format("its {} has the shape ({}), but the grid's ({}) is ({})", path,
                                   fmt::join(found, ", "), fmt::join(axes, ", "), fmt::join(shape, ", ")));
    }
    const auto formula = std::ranges::find(parameters.values, formula_key(fluid, f),
                                           &std::pair<std::string, std::string>::first);
    if (formula != parameters.values.end() && formula->second != fluid.fields[f])
      throw unsuitable(
          fmt::format("it holds {}, which {} gives too; remove one of them", path, formula->first));
  }
  return paths;
}

// One field of annulus i, indexed [k][j].
std::vector<double> read_field(hid_t file, const Grid& grid, const std::string& path, int i) {
  std::vector<double> values = read_slab(open_dataset(file, path), {annulus_axis(grid), {i, i + 1}});
  const bool positive =
      (path.ends_with("density") || path.ends_with("pressure")) && path.find("tracer_") == std::string::npos;
  for (int n = 0; n < std::ssize(values); ++n) {
    if (std::isfinite(values[n]) && (!positive || values[n] > 0)) continue;
    const Vector3 position = grid.centre(i, n % grid.cells(azimuthal), n / grid.cells(azimuthal));
    std::vector<std::string> where;
    for (const Direction d : field_axes(grid))
      where.push_back(fmt::format("{} = {:g}", grid.name(d), position[d]));
    throw unsuitable(fmt::format("its {} is {} at {}, but must be {}", path, values[n],
                                 fmt::join(where, ", "), positive ? "greater than 0" : "a finite number"));
  }
  return values;
}

using Annulus = std::vector<std::vector<double>>;  // by field; empty where the file lacks one

// Calls take(i, fields) for those annuli, with the fields by fluid.
void read_annuli(const Parameters& parameters, Block annuli,
                 const std::function<void(int, const std::vector<Annulus>&)>& take) {
  const std::vector<Fluid>& fluids = parameters.registry.fluids;
  read_file(parameters.start_from, [&](hid_t file) {
    std::vector<std::vector<std::string>> paths;
    bool any = false;
    for (const Fluid& fluid : fluids) {
      for (const std::string& path : paths.emplace_back(find_fields(file, parameters, fluid)))
        any = any || !path.empty();
    }
    if (!any)
      throw unsuitable(fmt::format("it holds none of {}, at its top or in the group gas",
                                   fmt::join(fluids[0].fields, ", ")));
    check_coordinates(file, parameters.grid);
    for (int i = annuli.first; i < annuli.last; ++i) {
      std::vector<Annulus> fields(fluids.size());
      for (const Fluid& fluid : fluids) {
        for (const std::string& path : paths[fluid.number])
          fields[fluid.number].push_back(path.empty() ? std::vector<double>{}
                                                      : read_field(file, parameters.grid, path, i));
      }
      take(i, fields);
    }
  });
}

}  // namespace

void read_initial_file(const Parameters& parameters, Flow& flow) {
  const int cells = flow.fields.cells;
  read_annuli(parameters, flow.fields.owned, [&](int i, const std::vector<Annulus>& fields) {
    RingValues before;
    RingValues gas;
    RingValues ring;
    for (int k = 0; k < flow.fields.layers; ++k) {
      read_ring(flow, flow.fluids[0], i, k, before);
      for (const Fluid& fluid : flow.fluids) {
        read_ring(flow, fluid, i, k, ring);
        for (int j = 0; fluid.number > 0 && j < cells; ++j) {
          ring.cells[j].density *= gas.cells[j].density / before.cells[j].density;
          for (int d = 0; d < 3; ++d)
            ring.cells[j].velocity[d] += gas.cells[j].velocity[d] - before.cells[j].velocity[d];
        }
        for (int f = 0; f < fluid.layout.count(); ++f) {
          const std::vector<double>& values = fields[fluid.number][f];
          for (int j = 0; !values.empty() && j < cells; ++j)
            ring.at(fluid.layout, f, j) = values[k * cells + j];
        }
        write_ring(flow, fluid, i, k, ring);
        if (fluid.number == 0) gas = ring;
      }
    }
  });
}

void check_initial_file(const Parameters& parameters) {
  read_annuli(parameters, {0, parameters.grid.cells(radial)},
              [](int /*i*/, const std::vector<Annulus>& /*fields*/) {});
}

}  // namespace rapid
