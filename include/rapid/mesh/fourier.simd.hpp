// Fourier transforms of real lines, one in each lane, by KissFFT's template.
#pragma once

#include <kissfft/kissfft.hh>

#include "rapid/mesh/columns.simd.hpp"

namespace rapid::RAPID_VARIANT {

// A vector that KissFFT takes for a number. It turns into one only while the twiddle factors are worked out,
// which are the same in every lane.
struct Lanes {
  Lanes() = default;
  Lanes(Vec all) : values(all) {}
  Lanes(double one) : values(splat(one)) {}
  operator double() const { return values[0]; }

  Lanes& operator+=(const Lanes& other) { return *this = values + other.values; }
  Lanes& operator-=(const Lanes& other) { return *this = values - other.values; }
  Lanes& operator*=(const Lanes& other) { return *this = values * other.values; }
  friend Lanes operator+(Lanes a, const Lanes& b) { return a += b; }
  friend Lanes operator-(Lanes a, const Lanes& b) { return a -= b; }
  friend Lanes operator*(Lanes a, const Lanes& b) { return a *= b; }
  friend Lanes operator-(const Lanes& a) { return -a.values; }
  friend Lanes operator*(const Lanes& a, double b) { return a.values[0] * b; }
  friend Lanes operator*(std::size_t a, const Lanes& b) { return static_cast<double>(a) * b.values[0]; }
  friend Lanes operator/(const Lanes& a, std::size_t b) { return a.values[0] / static_cast<double>(b); }

  Vec values{};
};

// Each thread needs one of its own.
class RealTransform {
 public:
  // The length must be even. There is room beyond the line and beyond the modes to fill a vector.
  explicit RealTransform(int length)
      : length_(length), fft_(length / 2, false), line_(length + lanes), modes_(length / 2 + 1 + lanes) {}

  [[nodiscard]] int length() const { return length_; }
  [[nodiscard]] Vec& value(int j) { return line_[j].values; }
  // Part 0 is the real one, and part 1 the imaginary one, of the modes 0 <= m <= length / 2.
  [[nodiscard]] Vec& mode(int m, int part) { return reinterpret_cast<Lanes*>(&modes_[m])[part].values; }

  void forward() {
    fft_.transform_real(line_.data(), modes_.data());
    modes_[length_ / 2] = modes_[0].imag();
    mode(0, 1) = Vec{};
  }

  // Gives the line times its length. Hartley's transform, Re - Im of Fourier's, is its own inverse.
  void backward() {
    unfold();
    forward();
    unfold();
  }

 private:
  void unfold() {
    for (int m = 0; m <= length_ / 2; ++m) {
      value(length_ - m) = mode(m, 0) + mode(m, 1);
      value(m) = mode(m, 0) - mode(m, 1);
    }
  }

  int length_;
  kissfft<Lanes> fft_;
  std::vector<Lanes> line_;
  std::vector<std::complex<Lanes>> modes_;
};

}  // namespace rapid::RAPID_VARIANT
