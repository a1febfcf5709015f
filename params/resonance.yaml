# Two giant planets converge and are caught in the 2:1 resonance.
# The ratio of their periods falls to 2 and stays there, while their eccentricities grow.
problem: disk
grid:
  r: {min: 0.5, max: 4.5, spacing: log, cells_per_scale_height: 4}
  phi: {cells_per_scale_height: 3}
gas:
  viscosity: {alpha: 5.0e-3}
disk:
  surface_density: 2.0e-3
  density_slope: 0.5
  aspect_ratio: 0.07
  cavity: {radius: 2.2, exponent: 6}   # both planets start in it, so the disk drives only the outer one inward
  floor: 1.0e-2
planets:
  - {mass: 1.0e-3, radius: 1.0, ramp: 5 orbits, migrates: true}
  - {mass: 3.0e-3, radius: 1.75, phase: 180, ramp: 5 orbits, migrates: true, release: 10 orbits}
migration: {hill_exclusion: 0.6}       # a giant's own envelope should not pull on it
boundaries:
  damping: {inner: 0.6, outer: 3.8, timescale: 0.3, evaluated_at: cell}
time: {end: 200 orbits}
output: {directory: output/resonance, snapshot_every: 50 orbits, log_every: 0.25 orbits}
