// The little of HDF5 that snapshots and checkpoints need. Files hold no timestamps, so equal runs give equal
// bytes, and their metadata carry checksums.
#pragma once

#include <hdf5.h>

#include <functional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "rapid/files/files.hpp"
#include "rapid/mesh/fields.hpp"

namespace rapid::hdf5 {

using Shape = std::vector<hsize_t>;

// Throws an Error with the library's reason if `result` is negative. `read_file` and `write_file` add the
// name.
hid_t check(hid_t result);

// Any of the library's objects, released at the end of its scope.
class Handle {
 public:
  explicit Handle(hid_t id) : id_(check(id)) {}
  Handle(Handle&& other) noexcept : id_(other.release()) {}
  ~Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }
  operator hid_t() const { return id_; }
  hid_t release() { return std::exchange(id_, H5I_INVALID_HID); }

 private:
  hid_t id_;
};

using FileWork = std::function<void(hid_t file)>;

enum class Access { create, update, update_in_parallel };

// Each opens the file, does the work, and closes it. Writing goes to the partial name of `path`.
void read_file(const Path& path, const FileWork& work);
void write_file(const Path& path, Access access, const FileWork& work);

// Whether `update_in_parallel`, which is collective, can be used.
bool parallel_built_in();

Handle create_group(hid_t parent, const std::string& name);
bool exists(hid_t parent, const std::string& name);

// With a `compression` level, the data are shuffled and deflated in chunks of the shape `chunk`.
Handle create_dataset(hid_t parent, const std::string& name, const Shape& shape,
                      Precision precision = Precision::double_precision, int compression = 0,
                      const Shape& chunk = {});
Handle create_indices(hid_t parent, const std::string& name, const Shape& shape, int bytes);  // 4 or 8 each
Handle open_dataset(hid_t parent, const std::string& name);
Shape shape_of(hid_t dataset);
Precision precision_of(hid_t dataset);

Handle write_dataset(hid_t parent, const std::string& name, const Shape& shape,
                     std::span<const double> values);
std::vector<double> read_dataset(hid_t parent, const std::string& name);

// The part of a dataset whose index along `axis` lies in `range`; all of it for a negative axis.
struct Slab {
  int axis = 0;
  Block range;
};
void write_slab(hid_t dataset, const Slab& slab, const std::vector<double>& values);
std::vector<double> read_slab(hid_t dataset, const Slab& slab);

// Python reads text of variable length as str, but the checksums cover only text of fixed length.
enum class Length { variable, fixed };

void write_attribute(hid_t object, const char* name, double value);
void write_attribute(hid_t object, const char* name, long value);
void write_attribute(hid_t object, const char* name, const std::vector<double>& values);
void write_attribute(hid_t object, const char* name, const std::string& text,
                     Length length = Length::variable);
double read_number(hid_t object, const char* name);
std::vector<double> read_numbers(hid_t object, const char* name);
std::string read_text(hid_t object, const char* name);

}  // namespace rapid::hdf5
