// The sum of every ring's potential on every other, for one Fourier mode, in a time proportional to their
// number.
//
// Between two clusters of rings that lie well apart the kernel is smooth, so a polynomial through a few
// *nodes* of each stands in for it. This is a fast multipole method by interpolation (Fong & Darve 2009). The
// sum stays exactly symmetric, which is what conserves angular momentum.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "rapid/mesh/grid.hpp"

namespace rapid {

inline constexpr int cluster_nodes = 8;
inline constexpr int pair_couplings = cluster_nodes * cluster_nodes;

struct Cluster {
  Block rings;
  // These are rings too. A leaf has all its own, and repeats the last if it has too few.
  std::array<int, cluster_nodes> nodes{};
  bool smooth = true;  // its polynomials can follow the disk's thickness
  std::array<int, 2> children{};
  // [child][its node][node]: each node's Lagrange polynomial, at the nodes of the children.
  std::array<std::array<std::array<double, cluster_nodes>, cluster_nodes>, 2> weights{};
};

struct RingTree {
  // `thickness` is the square of each ring's scale height.
  RingTree(const Axis& r_axis, const std::vector<double>& thickness);

  std::vector<double> radii;

  int leaves = 0;
  std::vector<Cluster> clusters;          // the leaves in order, and then each parent after its children
  std::vector<std::array<int, 2>> pairs;  // of clusters; they join every two rings once

  [[nodiscard]] std::size_t nodes() const { return clusters.size() * cluster_nodes; }
  [[nodiscard]] std::size_t couplings() const { return pairs.size() * pair_couplings; }

  // What one of the `couplings` joins. A leaf's pair with itself acts twice, and so has half of the kernel.
  struct Link {
    int ring, other_ring;
    double share;
  };
  [[nodiscard]] Link link(std::size_t coupling) const;
};

// Both arrays have a value for each of the tree's nodes, beginning with the rings. Any more nodes of the last
// leaf must have no mass. coupling(n) is the kernel of link n, times its share.
template <class Weight, class Value, class Coupling>
void sum_over_tree(const RingTree& tree, Value* mass, Value* potential, Coupling coupling) {
  using Nodes = std::array<Value, cluster_nodes>;
  const auto for_nodes = [](auto body) {
#pragma GCC unroll 8
    for (int n = 0; n < cluster_nodes; ++n) body(n);
  };
  const int clusters = static_cast<int>(tree.clusters.size());
  for (int parent = tree.leaves; parent < clusters; ++parent) {
    const Cluster& cluster = tree.clusters[parent];
    Nodes sums{};
    for (const int side : {0, 1}) {
      for (int a = 0; a < cluster_nodes; ++a) {
        const Value part = mass[cluster.children[side] * cluster_nodes + a];
        for_nodes([&](int b) { sums[b] += static_cast<Weight>(cluster.weights[side][a][b]) * part; });
      }
    }
    for_nodes([&](int b) { mass[parent * cluster_nodes + b] = sums[b]; });
  }

  std::fill_n(potential, tree.nodes(), Value{});
  std::size_t next = 0;
  for (const std::array<int, 2>& pair : tree.pairs) {
    const int first = pair[0] * cluster_nodes;
    const int second = pair[1] * cluster_nodes;
    Nodes on_second{};
    for (int a = 0; a < cluster_nodes; ++a, next += cluster_nodes) {
      Value on_first = potential[first + a];
      for_nodes([&](int b) {
        const Value kernel = coupling(next + b);
        on_first += kernel * mass[second + b];
        on_second[b] += kernel * mass[first + a];
      });
      potential[first + a] = on_first;
    }
    for_nodes([&](int b) { potential[second + b] += on_second[b]; });
  }

  for (int parent = clusters - 1; parent >= tree.leaves; --parent) {
    const Cluster& cluster = tree.clusters[parent];
    Nodes own;
    for_nodes([&](int b) { own[b] = potential[parent * cluster_nodes + b]; });
    for (const int side : {0, 1}) {
      for (int a = 0; a < cluster_nodes; ++a) {
        Value& sum = potential[cluster.children[side] * cluster_nodes + a];
        for_nodes([&](int b) { sum += static_cast<Weight>(cluster.weights[side][a][b]) * own[b]; });
      }
    }
  }
}

}  // namespace rapid
