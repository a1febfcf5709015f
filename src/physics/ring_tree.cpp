#include "rapid/physics/ring_tree.hpp"

#include <cmath>

namespace rapid {
namespace {

constexpr double smooth_within = 1e-5;
// In widths of a cluster. It is under 1, since neighbours differ in width.
constexpr double least_gap = 0.8;

// The rings nearest to the Chebyshev points, ends included, so that the error has no step between clusters.
std::array<int, cluster_nodes> choose_nodes(const std::vector<double>& radii, Block rings) {
  std::array<int, cluster_nodes> nodes{};
  int ring = rings.first;
  for (int n = 0; n < cluster_nodes; ++n) {
    const double share = 0.5 - 0.5 * std::cos(pi * n / (cluster_nodes - 1));
    const double wanted = std::lerp(radii[rings.first], radii[rings.last - 1], share);
    while (ring < rings.last - cluster_nodes + n && 0.5 * (radii[ring] + radii[ring + 1]) < wanted) ++ring;
    nodes[n] = ring++;
  }
  return nodes;
}

std::array<double, cluster_nodes> lagrange_weights(const std::vector<double>& radii, const Cluster& cluster,
                                                   int ring) {
  std::array<double, cluster_nodes> weights{};
  for (int n = 0; n < cluster_nodes; ++n) {
    weights[n] = 1;
    for (const int other : cluster.nodes) {
      if (other != cluster.nodes[n])
        weights[n] *= (radii[ring] - radii[other]) / (radii[cluster.nodes[n]] - radii[other]);
    }
  }
  return weights;
}

bool follows(const std::vector<double>& radii, const Cluster& cluster, const std::vector<double>& profile) {
  for (int ring = cluster.rings.first; ring < cluster.rings.last; ++ring) {
    const auto weights = lagrange_weights(radii, cluster, ring);
    double value = 0;
    for (int n = 0; n < cluster_nodes; ++n) value += weights[n] * profile[cluster.nodes[n]];
    if (std::abs(value - profile[ring]) > smooth_within * profile[ring]) return false;
  }
  return true;
}

// Returns the cluster that holds these leaves.
int join_leaves(RingTree& tree, Block leaves, const std::vector<double>& thickness) {
  if (leaves.size() == 1) return leaves.first;
  Cluster parent{
      .rings = {tree.clusters[leaves.first].rings.first, tree.clusters[leaves.last - 1].rings.last}};
  parent.nodes = choose_nodes(tree.radii, parent.rings);
  parent.smooth = follows(tree.radii, parent, thickness);
  for (const int side : {0, 1}) {
    parent.children[side] = join_leaves(tree, leaves.share(side, 2), thickness);
    for (int n = 0; n < cluster_nodes; ++n)
      parent.weights[side][n] =
          lagrange_weights(tree.radii, parent, tree.clusters[parent.children[side]].nodes[n]);
  }
  tree.clusters.push_back(parent);
  return static_cast<int>(tree.clusters.size()) - 1;
}

// `lower` lies inside `upper`, or is the same cluster.
void pair_up(RingTree& tree, int lower, int upper) {
  const Cluster& inside = tree.clusters[lower];
  const Cluster& outside = tree.clusters[upper];
  const double gap = tree.radii[outside.rings.first] - tree.radii[inside.rings.last - 1];
  // The width of a cluster whose nodes cannot stand in for it at this distance, and otherwise 0.
  const auto excess = [&](int number) {
    const Cluster& cluster = tree.clusters[number];
    const double width = tree.radii[cluster.rings.last - 1] - tree.radii[cluster.rings.first];
    return number < tree.leaves || (cluster.smooth && gap >= least_gap * width) ? 0 : width;
  };
  if (excess(lower) == 0 && excess(upper) == 0) {
    tree.pairs.push_back({lower, upper});
  } else if (lower == upper) {
    pair_up(tree, inside.children[0], inside.children[0]);
    pair_up(tree, inside.children[0], inside.children[1]);
    pair_up(tree, inside.children[1], inside.children[1]);
  } else if (excess(lower) >= excess(upper)) {
    for (const int child : inside.children) pair_up(tree, child, upper);
  } else {
    for (const int child : outside.children) pair_up(tree, lower, child);
  }
}

}  // namespace

RingTree::RingTree(const Axis& r_axis, const std::vector<double>& thickness) {
  const int rings = r_axis.cells;
  for (int i = 0; i < rings; ++i) radii.push_back(r_axis.centre(i));
  for (int first = 0; first < rings; first += cluster_nodes, ++leaves) {
    Cluster& leaf = clusters.emplace_back(Cluster{.rings = {first, std::min(first + cluster_nodes, rings)}});
    for (int n = 0; n < cluster_nodes; ++n) leaf.nodes[n] = std::min(first + n, rings - 1);
  }
  const int root = join_leaves(*this, {0, leaves}, thickness);
  pair_up(*this, root, root);
}

RingTree::Link RingTree::link(std::size_t coupling) const {
  const auto [first, second] = pairs[coupling / pair_couplings];
  return {clusters[first].nodes[coupling / cluster_nodes % cluster_nodes],
          clusters[second].nodes[coupling % cluster_nodes], first == second ? 0.5 : 1};
}

}  // namespace rapid
