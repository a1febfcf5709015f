# The vertical shear instability stirs a disk that is colder outside, in r and theta alone.
problem: disk
grid:
  geometry: spherical
  r: {min: 0.7, max: 1.4, cells: 192, spacing: log}
  theta: {scale_heights: 3.5, cells: 128}
disk:
  density_slope: 0.5
  aspect_ratio: 0.1
  flaring_index: 0            # T falls as 1/R; at 0.5 it is uniform, and the disk is stable
  noise: {amplitude: 1.0e-3}
time: {end: 30 orbits}
output: {directory: output/vertical_shear, snapshot_every: 5 orbits}
