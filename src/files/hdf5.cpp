// Files, groups and datasets.
#include "rapid/files/hdf5.hpp"

#include <cstdlib>

namespace rapid::hdf5 {
namespace {

// The innermost entry of the library's error stack. For a failed system call, only the system's own words.
std::string last_reason() {
  std::string reason;
  const auto innermost = [](unsigned depth, const H5E_error2_t* entry, void* text) -> herr_t {
    if (depth == 0 && entry->desc != nullptr) *static_cast<std::string*>(text) = entry->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, innermost, &reason);
  const std::string_view marker = "error message = '";
  if (const std::size_t found = reason.find(marker); found != std::string::npos) {
    const std::size_t start = found + marker.size();
    return reason.substr(start, reason.find('\'', start) - start);
  }
  return reason.empty() ? "an error in the HDF5 library" : reason;
}

Handle access_properties() {
  H5dont_atexit();  // the library's clean-up crashes on a file that a full disk kept it from closing
  setenv("HDF5_USE_FILE_LOCKING", "FALSE",
         0);  // many cluster file systems refuse it; the directory is locked
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  Handle properties(H5Pcreate(H5P_FILE_ACCESS));
  check(H5Pset_libver_bounds(properties, H5F_LIBVER_V18, H5F_LIBVER_V18));
  return properties;
}

Handle creation_properties(hid_t (*kind)()) {
  Handle properties(H5Pcreate(kind()));
  check(H5Pset_obj_track_times(properties, false));
  return properties;
}

hid_t open_for_writing(const Path& path, Access access) {
  const Handle properties = access_properties();
  if (access == Access::create) {
    const Handle creation = creation_properties([] { return H5P_FILE_CREATE; });
    return check(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, creation, properties));
  }
#if defined(RAPID_HAS_MPI) && defined(H5_HAVE_PARALLEL)
  if (access == Access::update_in_parallel)
    check(H5Pset_fapl_mpio(properties, MPI_COMM_WORLD, MPI_INFO_NULL));
#endif
  check(H5Pset_sieve_buf_size(properties, 0));  // a write that fails must do so at once, not in a later close
  return check(H5Fopen(path.c_str(), H5F_ACC_RDWR, properties));
}

// The slab's place in the file, and a space of the same shape for its values in memory.
std::pair<Handle, Handle> select(hid_t dataset, const Slab& slab) {
  Shape count = shape_of(dataset);
  Shape start(count.size());
  if (slab.axis >= 0) {
    start.at(slab.axis) = slab.range.first;
    count.at(slab.axis) = slab.range.size();
  }
  Handle in_file(H5Dget_space(dataset));
  check(H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr));
  return {std::move(in_file),
          Handle(H5Screate_simple(static_cast<int>(count.size()), count.data(), nullptr))};
}

Handle create_of_type(hid_t parent, const std::string& name, const Shape& shape, hid_t type, int compression,
                      const Shape& chunk) {
  const Handle space(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
  const Handle properties = creation_properties([] { return H5P_DATASET_CREATE; });
  check(H5Pset_fill_time(properties, H5D_FILL_TIME_NEVER));
  if (compression > 0) {
    check(H5Pset_chunk(properties, static_cast<int>(chunk.size()), chunk.data()));
    check(H5Pset_shuffle(properties));
    check(H5Pset_deflate(properties, compression));
  } else {
    check(H5Pset_alloc_time(properties, H5D_ALLOC_TIME_EARLY));  // so that filling it changes no metadata
  }
  return Handle(H5Dcreate2(parent, name.c_str(), type, space, H5P_DEFAULT, properties, H5P_DEFAULT));
}

}  // namespace

hid_t check(hid_t result) {
  if (result < 0) throw Error(ExitStatus::file_error, last_reason());
  return result;
}

void read_file(const Path& path, const FileWork& work) {
  try {
    const Handle properties = access_properties();
    work(Handle(H5Fopen(path.c_str(), H5F_ACC_RDONLY, properties)));
  } catch (const Error& error) {
    if (error.status != ExitStatus::file_error) throw;
    throw file_error("read", path, error.what());
  }
}

void write_file(const Path& path, Access access, const FileWork& work) {
  try {
    Handle file(open_for_writing(partial_name(path), access));
    work(file);
    check(H5Fclose(file.release()));
  } catch (const Error& error) {
    if (error.status != ExitStatus::file_error) throw;
    throw file_error("write", path, error.what());
  }
}

bool parallel_built_in() {
#if defined(RAPID_HAS_MPI) && defined(H5_HAVE_PARALLEL)
  return true;
#else
  return false;
#endif
}

Handle create_group(hid_t parent, const std::string& name) {
  const Handle properties = creation_properties([] { return H5P_GROUP_CREATE; });
  return Handle(H5Gcreate2(parent, name.c_str(), H5P_DEFAULT, properties, H5P_DEFAULT));
}

bool exists(hid_t parent, const std::string& name) {
  return H5Lexists(parent, name.c_str(), H5P_DEFAULT) > 0;
}

Handle create_dataset(hid_t parent, const std::string& name, const Shape& shape, Precision precision,
                      int compression, const Shape& chunk) {
  const hid_t type = precision == Precision::single_precision ? H5T_IEEE_F32LE : H5T_IEEE_F64LE;
  return create_of_type(parent, name, shape, type, compression, chunk);
}

Handle create_indices(hid_t parent, const std::string& name, const Shape& shape, int bytes) {
  return create_of_type(parent, name, shape, bytes == 4 ? H5T_STD_I32LE : H5T_STD_I64LE, 0, {});
}

Handle open_dataset(hid_t parent, const std::string& name) {
  const Handle properties(H5Pcreate(H5P_DATASET_ACCESS));
  check(H5Pset_chunk_cache(properties, 0, 0, 1));  // again, no write is put off until the close
  return Handle(H5Dopen2(parent, name.c_str(), properties));
}

Shape shape_of(hid_t dataset) {
  const Handle space(H5Dget_space(dataset));
  Shape shape(check(H5Sget_simple_extent_ndims(space)));
  check(H5Sget_simple_extent_dims(space, shape.data(), nullptr));
  return shape;
}

Precision precision_of(hid_t dataset) {
  const bool single = H5Tget_size(Handle(H5Dget_type(dataset))) == sizeof(float);
  return single ? Precision::single_precision : Precision::double_precision;
}

Handle write_dataset(hid_t parent, const std::string& name, const Shape& shape,
                     std::span<const double> values) {
  Handle dataset = create_dataset(parent, name, shape);
  if (!values.empty()) {
    check(H5Dwrite(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
    check(H5Dflush(dataset));
  }
  return dataset;
}

std::vector<double> read_dataset(hid_t parent, const std::string& name) {
  return read_slab(open_dataset(parent, name), {.axis = -1, .range = {}});
}

void write_slab(hid_t dataset, const Slab& slab, const std::vector<double>& values) {
  const auto [in_file, in_memory] = select(dataset, slab);
  check(H5Dwrite(dataset, H5T_NATIVE_DOUBLE, in_memory, in_file, H5P_DEFAULT, values.data()));
}

std::vector<double> read_slab(hid_t dataset, const Slab& slab) {
  const auto [in_file, in_memory] = select(dataset, slab);
  std::vector<double> values(check(H5Sget_simple_extent_npoints(in_memory)));
  check(H5Dread(dataset, H5T_NATIVE_DOUBLE, in_memory, in_file, H5P_DEFAULT, values.data()));
  return values;
}

}  // namespace rapid::hdf5
