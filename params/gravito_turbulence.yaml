# A heavy disk cools until its own gravity stirs it, and the shocks then make up for the cooling.
# The stresses settle at Gammie's alpha = 4 / (9 gamma (gamma - 1) beta). See docs/self_gravity.md.
problem: disk
grid:
  r: {min: 0.4, max: 2.5, spacing: log, cells: 160}
  phi: {cells: 512}
gas:
  eos: adiabatic
  gamma: 1.4
  cooling: {beta: 15, towards: zero}
disk:
  surface_density: 0.015     # a sixth of the star's mass in all
  density_slope: 2           # so that Toomre's Q is the same everywhere
  aspect_ratio: 0.035
  noise: {amplitude: 0.1}
self_gravity: {kernel: bessel}
time: {end: 50 orbits}
output: {directory: output/gravito_turbulence, snapshot_every: 5 orbits}
