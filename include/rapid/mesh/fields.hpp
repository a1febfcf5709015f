// Aligned, padded storage for the annuli that this rank owns.
#pragma once

#include <cstddef>
#include <memory>

#include "rapid/mesh/grid.hpp"

namespace rapid {

enum class Precision { double_precision, single_precision };

inline constexpr std::size_t cache_line = 64;

// The farthest that any operator reads beyond a cell.
inline constexpr int max_reach = 9;
// Each rank must own at least this many annuli.
inline constexpr int fewest_annuli = 8;

// Zeroed memory on a 64-byte boundary. No page is placed until a thread first touches it.
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(std::size_t bytes);
  [[nodiscard]] std::byte* data() const { return memory_.get(); }

 private:
  struct Unmap {
    std::size_t bytes;
    void operator()(std::byte* memory) const;
  };
  std::unique_ptr<std::byte, Unmap> memory_{nullptr, Unmap{0}};
};

// The layout is [annulus][z][field][cell along the ring], so an annulus is contiguous. Each row is padded to
// a whole number of vectors with copies of its last cell. There is space for `max_reach` annuli of other
// ranks beyond both ends of the `room`.
struct Fields {
  Fields() = default;
  Fields(const Grid& grid, Block block, int field_count, Precision storage, bool borrows = false);

  Block owned;
  // The annuli that this rank may have to advance: its own, or any if it `borrows` (see step/lending.hpp).
  // Those that it never touches take no memory.
  Block room;
  Precision precision = Precision::double_precision;
  int count = 0;   // fields
  int cells = 0;   // along a ring
  int layers = 0;  // rings in an annulus
  int stride = 0;  // values from one field's row to the next
  Buffer memory;

  [[nodiscard]] std::size_t value_bytes() const { return precision == Precision::single_precision ? 4 : 8; }
  [[nodiscard]] std::size_t ring_bytes() const { return value_bytes() * stride * count; }
  // Like a row, it is an odd number of cache lines for each field.
  [[nodiscard]] std::size_t annulus_bytes() const {
    return ring_bytes() * layers + (layers % 2 == 0 ? cache_line * count : 0);
  }
  [[nodiscard]] std::byte* annulus(int i) const {
    return memory.data() + (i - room.first + max_reach) * annulus_bytes();
  }
  template <class Real>
  [[nodiscard]] Real* ring(int i, int k) const {
    return reinterpret_cast<Real*>(annulus(i) + k * ring_bytes());
  }

  // One field's `cells` stored values in one ring, without loss in either precision.
  void read_row(int i, int k, int field, double* values) const;
  void write_row(int i, int k, int field, const double* values) const;
};

}  // namespace rapid
