#include "rapid/files/xdmf.hpp"

#include <fmt/format.h>

#include <cmath>
#include <cstdint>
#include <limits>

#include "rapid/files/directory.hpp"
#include "rapid/files/provenance.hpp"
#include "rapid/files/shared_file.hpp"
#include "rapid/files/snapshot.hpp"
#include "rapid/physics/vectors.hpp"

namespace rapid {
namespace {

// Cells along [z,] r and phi, plus `extra`. Any other absent axis is drawn as one cell.
hdf5::Shape extents(const Grid& grid, int extra) {
  hdf5::Shape shape;
  for (const Direction direction : {vertical, radial, azimuthal}) {
    if (direction != vertical || grid.axes[vertical].present) shape.push_back(grid.cells(direction) + extra);
  }
  return shape;
}

std::string spaced(const hdf5::Shape& shape) {
  std::string text;
  for (const hsize_t size : shape) text += fmt::format("{}{}", text.empty() ? "" : " ", size);
  return text;
}

void fill_corners(hid_t file, const Grid& grid, Block radial_edges) {
  const bool has_z = grid.axes[vertical].present;
  const int levels = has_z ? grid.cells(vertical) + 1 : 1;
  const auto to_cartesian = grid.rules().to_cartesian;
  const hdf5::Handle corners = hdf5::open_dataset(file, "corners");
  std::vector<double> values;
  for (const Block batch : batches(radial_edges, std::size_t{3} * (grid.cells(azimuthal) + 1) * levels)) {
    values.clear();
    for (int k = 0; k < levels; ++k) {
      const double z = has_z ? grid.axes[vertical].edge(k) : 0;
      for (int i = batch.first; i < batch.last; ++i) {
        const double r = grid.axes[radial].edge(i);
        for (int j = 0; j <= grid.cells(azimuthal); ++j) {
          const Vector3 corner = to_cartesian({grid.axes[azimuthal].edge(j), r, z});
          values.insert(values.end(), corner.begin(), corner.end());
        }
      }
    }
    hdf5::write_slab(corners, {has_z ? 1 : 0, batch}, values);
  }
}

// Readers build a structured grid's cells from the order of its axes. Where that is left-handed, as (phi, r,
// z) is, their volumes would be negative, so each cell's corners are listed instead.
bool lists_cells(const Grid& grid) {
  if (!grid.axes[vertical].present || !grid.axes[azimuthal].present) return false;
  const Vector3 centre = grid.centre(0, 0, 0);
  const auto step = [&](Direction direction) {
    Vector3 moved = centre;
    moved[direction] += 1e-3 * grid.axes[direction].width(0);
    return grid.rules().to_cartesian(moved) - grid.rules().to_cartesian(centre);
  };
  return dot(cross(step(azimuthal), step(radial)), step(vertical)) < 0;
}

int index_bytes(const Grid& grid) {
  const hdf5::Shape corners = extents(grid, 1);
  return corners[0] * corners[1] * corners[2] > std::numeric_limits<std::int32_t>::max() ? 8 : 4;
}

// The lower face of each cell, anticlockwise as seen from the upper one, and then that.
void fill_cells(hid_t file, const Grid& grid, Block annuli) {
  const long row = grid.cells(azimuthal) + 1;
  const long level = row * (grid.cells(radial) + 1);
  const hdf5::Handle cells = hdf5::open_dataset(file, "cells");
  std::vector<double> values;
  for (int k = 0; k < grid.cells(vertical); ++k) {
    for (const Block batch : batches(annuli, std::size_t{8} * grid.cells(azimuthal))) {
      values.clear();
      for (int i = batch.first; i < batch.last; ++i) {
        for (int j = 0; j < grid.cells(azimuthal); ++j) {
          for (const long face : {k * level + i * row + j, (k + 1) * level + i * row + j}) {
            for (const long offset : {0L, row, row + 1, 1L})
              values.push_back(static_cast<double>(face + offset));
          }
        }
      }
      const int first = k * grid.cells(radial);
      hdf5::write_slab(cells, {0, {first + batch.first, first + batch.last}}, values);
    }
  }
}

std::string escaped(const std::string& text) {
  std::string result;
  for (const char c : text) {
    const bool special = c == '&' || c == '<' || c == '>' || c == '"';
    result += special ? fmt::format("&#{};", int{c}) : std::string(1, c);
  }
  return result;
}

std::string data_item(const std::string& shape, Precision precision, const std::string& source) {
  return fmt::format(
      R"(<DataItem Dimensions="{}" NumberType="Float" Precision="{}" Format="HDF">{}</DataItem>)", shape,
      precision == Precision::single_precision ? 4 : 8, escaped(source));
}

std::string topology(const Grid& grid) {
  if (!lists_cells(grid)) {
    return fmt::format(R"(<Topology TopologyType="{}DSMesh" Dimensions="{}"/>)", extents(grid, 0).size(),
                       spaced(extents(grid, 1)));
  }
  return fmt::format(
      R"(<Topology TopologyType="Hexahedron" NumberOfElements="{0}"><DataItem Dimensions="{0} 8" )"
      R"(NumberType="Int" Precision="{1}" Format="HDF">{2}:/cells</DataItem></Topology>)",
      grid.total_cells(), index_bytes(grid), file_name::mesh);
}

std::string snapshot_entry(const Parameters& parameters, const SeriesEntry& entry) {
  const Grid& grid = parameters.grid;
  const std::string file = file_name::snapshot(entry.number);
  // With listed cells, the arrays are read as flat ones.
  const auto shape = [&](int extra) {
    const hdf5::Shape sizes = extents(grid, extra);
    return spaced(lists_cells(grid) ? hdf5::Shape{sizes[0] * sizes[1] * sizes[2]} : sizes);
  };
  const std::string cells = shape(0);
  std::string text = fmt::format(
      R"(   <Grid Name="{}" GridType="Uniform">
    <Time Value="{}"/>
    {}
    <Geometry GeometryType="XYZ">{}</Geometry>
)",
      file, entry.time, topology(grid),
      data_item(shape(1) + " 3", Precision::single_precision, std::string(file_name::mesh) + ":/corners"));
  for (const Fluid& fluid : parameters.registry.fluids) {
    for (const std::string& name : parameters.registry.snapshot_fields(fluid)) {
      text +=
          fmt::format("    <Attribute Name=\"{}\" AttributeType=\"Scalar\" Center=\"Cell\">{}</Attribute>\n",
                      escaped(fluid.number == 0 ? name : fluid.name + '_' + name),
                      data_item(cells, entry.precision, fmt::format("{}:/{}/{}", file, fluid.name, name)));
    }
  }
  return text + "   </Grid>\n";
}

}  // namespace

void write_mesh(const Path& directory, const Ranks& ranks, const Grid& grid) {
  hdf5::Shape shape = extents(grid, 1);
  shape.push_back(3);
  const auto lay_out = [&](hid_t file) {
    hdf5::create_dataset(file, "corners", shape, Precision::single_precision);
    if (!lists_cells(grid)) return;
    const hdf5::Shape cells = extents(grid, 0);
    hdf5::create_indices(file, "cells", {cells[0] * cells[1], cells[2], 8}, index_bytes(grid));
  };
  const auto fill = [&](hid_t file) {
    fill_corners(file, grid, ranks.block(grid.cells(radial) + 1));
    if (lists_cells(grid)) fill_cells(file, grid, ranks.block(grid.cells(radial)));
  };
  write_shared_file(ranks,
                    {.path = directory / file_name::mesh, .previous = {}, .lay_out = lay_out, .fill = fill});
}

std::vector<SeriesEntry> find_series(const Path& directory, const std::vector<double>& times) {
  std::vector<SeriesEntry> entries;
  for (std::size_t n = 0; n < times.size(); ++n) {
    const std::optional<SnapshotFacts> facts = inspect_snapshot(directory / file_name::snapshot(n));
    if (facts && facts->time == times[n]) entries.push_back({n, times[n], facts->precision});
  }
  return entries;
}

void write_series(const Path& directory, const Parameters& parameters,
                  const std::vector<SeriesEntry>& entries) {
  std::string text(series_opening);
  for (const SeriesEntry& entry : entries) {
    if (std::filesystem::exists(directory / file_name::snapshot(entry.number)))
      text += snapshot_entry(parameters, entry);
  }
  write_whole_file(directory / file_name::series, text + "  </Grid>\n </Domain>\n</Xdmf>\n");
}

}  // namespace rapid
