#include "rapid/mesh/fields.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <new>

namespace rapid {
namespace {

// Calls `body` with a typed pointer to one field's row.
template <class Body>
void with_row(const Fields& fields, int i, int k, int field, Body body) {
  if (fields.precision == Precision::single_precision) {
    body(fields.ring<float>(i, k) + field * fields.stride);
  } else {
    body(fields.ring<double>(i, k) + field * fields.stride);
  }
}

}  // namespace

Buffer::Buffer(std::size_t bytes) {
  if (bytes == 0) return;
  void* memory =
      mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (memory == MAP_FAILED) throw std::bad_alloc();
  memory_ = {static_cast<std::byte*>(memory), Unmap{bytes}};
}

void Buffer::Unmap::operator()(std::byte* memory) const { munmap(memory, bytes); }

Fields::Fields(const Grid& grid, Block block, int field_count, Precision storage, bool borrows)
    : owned(block),
      room(borrows ? Block{0, grid.cells(radial)} : block),
      precision(storage),
      count(field_count),
      cells(grid.cells(azimuthal)),
      layers(grid.cells(vertical)) {
  // An odd number of cache lines in a row spreads a column of cells over all the sets of the cache.
  const std::size_t lines = (cells * value_bytes() + cache_line - 1) / cache_line;
  stride = static_cast<int>((lines | 1U) * cache_line / value_bytes());
  const std::size_t bytes = annulus_bytes() * (room.size() + 2 * max_reach);
  memory = Buffer(bytes);
#ifdef MADV_HUGEPAGE
  // A sweep across the rings touches a new small page in each. Other buffers would only be swollen.
  constexpr std::size_t huge_page = std::size_t{2} << 20U;
  if (bytes > huge_page) madvise(memory.data(), bytes, MADV_HUGEPAGE);
#endif
}

void Fields::read_row(int i, int k, int field, double* values) const {
  with_row(*this, i, k, field, [&](const auto* row) { std::copy_n(row, cells, values); });
}

void Fields::write_row(int i, int k, int field, const double* values) const {
  with_row(*this, i, k, field, [&]<class Real>(Real* row) {
    std::transform(values, values + cells, row, [](double value) { return static_cast<Real>(value); });
    std::fill(row + cells, row + stride, row[cells - 1]);
  });
}

}  // namespace rapid
