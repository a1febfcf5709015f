# Three Earth masses in the upper half of a stratified disk of uniform temperature.
problem: disk
grid:
  r: {min: 0.55, max: 1.6, cells: 160}
  phi: {cells: 960}
  z: {min: 0, max: 0.15, cells: 24}   # three scale heights; a wall at z = 0 stands for the lower half
disk:
  surface_density: 1.0       # the column through both halves
  density_slope: 1.5
  aspect_ratio: 0.05
  flaring_index: 0.5
planets:
  - {mass: 1.0e-5, radius: 1.0, softening: 0.2, ramp: 1 orbit}   # in 3D, softening only hides the grid
boundaries:
  z: {inner: reflecting, outer: reflecting}
  damping: {inner: 0.65, outer: 1.4, timescale: 0.3, evaluated_at: cell}
time: {end: 6 orbits}
output: {directory: output/disk_3d, snapshot_every: 3 orbits}
