// The metrics of all the radial lines that a rank may sweep, or of all the vertical ones.
#pragma once

#include <tuple>
#include <utility>
#include <vector>

#include "rapid/hydro/line.simd.hpp"
#include "rapid/state/metric.hpp"

namespace rapid::RAPID_VARIANT {

class LineMetrics {
 public:
  LineMetrics(const Flow& flow, Direction direction)
      : cells_(direction == radial ? flow.fields.room : Block{0, flow.fields.layers}),
        lines_(direction == radial ? Block{0, flow.fields.layers} : flow.fields.room) {
    for (int line = lines_.first; line < lines_.last; ++line) {
      for (int n = cells_.first - max_reach; n < cells_.last + max_reach; ++n) {
        Metric<double>& metric =
            metrics_.emplace_back(direction == radial ? ring_metric(flow, direction, n, line)
                                                      : ring_metric(flow, direction, line, n));
        metric.dissipation = with_scheme(flow, [&](auto scheme) {
          return scheme.dissipation(metric.coarseness, cells_to_open_edge(flow, direction, n));
        });
      }
    }
    if (flow.fields.cells == 1) pack();
  }

  // Of ring n of a line, which may be a ghost. A radial line is numbered by its k, and a vertical one by its
  // i.
  [[nodiscard]] const Metric<double>& at(int line, int n) const {
    return metrics_[(line - lines_.first) * (cells_.size() + 2 * max_reach) + n - cells_.first + max_reach];
  }
  // The same from ring n on, where each ring has one cell.
  [[nodiscard]] MetricRows rows(int line, int n) const { return {place(line, n), stride_}; }

 private:
  static constexpr int margin = 16;  // before a row's first cell: whole vectors

  [[nodiscard]] Real* place(int line, int n) const {
    return reinterpret_cast<Real*>(rows_.data()) + (line - lines_.first) * stride_ * Metric<Real>::mapped +
           margin + n - cells_.first;
  }

  void pack() {
    stride_ = (cells_.size() + 3L * margin - 1) / margin * margin;
    // The loops look past the last line's end.
    rows_ = Buffer(sizeof(Real) * (lines_.size() * stride_ * Metric<Real>::mapped + 2 * ring_margin));
    for (int line = lines_.first; line < lines_.last; ++line) {
      for (int n = cells_.first - max_reach; n < cells_.last + max_reach; ++n) {
        Real* row = place(line, n);
        std::ignore = at(line, n).map<Real>(
            [&](double value, bool /*is_rate*/) { return *std::exchange(row, row + stride_) = real(value); });
      }
    }
  }

  Block cells_, lines_;
  std::vector<Metric<double>> metrics_;
  long stride_ = 0;
  Buffer rows_;
};

}  // namespace rapid::RAPID_VARIANT
