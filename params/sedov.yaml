# Sedov's point explosion in three dimensions.
# The shock's radius is 1.15 (energy t^2 / density)^(1/5).
problem: sedov
grid:
  geometry: cartesian
  x: {min: -0.5, max: 0.5, cells: 64}
  y: {min: -0.5, max: 0.5, cells: 64}
  z: {min: -0.5, max: 0.5, cells: 64}
gas: {eos: adiabatic, gamma: 5/3}
sedov:
  energy: 1.0                # shared as heat by the cells within 3.5 cells of the middle
  density: 1.0
  pressure: 1.0e-5
time: {end: 0.06}
output: {directory: output/sedov, snapshot_every: 0.02}
