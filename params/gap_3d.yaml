# Jupiter opens a gap in the upper half of a flared disk, on a spherical grid.
problem: disk
grid:
  geometry: spherical
  r: {min: 0.5, max: 2.0, cells: 112, spacing: log}
  theta: {scale_heights: 5, max: pi/2, cells: 20}   # a wall at pi/2 stands for the lower half
  phi: {cells: 384}
gas:
  viscosity: {alpha: 2.0e-3}
disk: {surface_density: 1.0e-3, density_slope: 1, aspect_ratio: 0.05, flaring_index: 0.25}
planets:
  - {mass: 1.0e-3, radius: 1.0, softening: 0.6, ramp: 5 orbits}
boundaries:
  damping:
    inner: 0.57
    outer: 1.75
    theta: {inner: 1.42}              # above three scale heights, where the wake would run wild
    fields: [velocity, temperature]   # damping the density there would refill the gap
    timescale: 0.3
    evaluated_at: cell
time: {end: 100 orbits}
output: {directory: output/gap_3d, snapshot_every: 20 orbits}
