# A steady accretion disk on a logarithmic grid, fed through its outer edge.
# The mass flux is 3 pi nu Sigma at every radius.
problem: disk
grid:
  r: {min: 0.3, max: 3.0, spacing: log, cells_per_scale_height: 4}
  # phi: {cells_per_scale_height: 4}   # needed for a planet
gas:
  viscosity: {alpha: 0.01}
disk:
  surface_density: 1.0e-3
  density_slope: 1.0         # 1/2 + 2 flaring_index makes nu Sigma uniform
  aspect_ratio: 0.05
  flaring_index: 0.25
boundaries:
  r: {inner: viscous_inflow, outer: viscous_inflow}
time: {end: 200 orbits}
output: {directory: output/accretion_disk, snapshot_every: 50 orbits, log_every: 1 orbit}
