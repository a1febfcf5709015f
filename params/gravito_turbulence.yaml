# A heavy disk cools until its own gravity stirs it, and the shocks then make up for the cooling.
# The stresses settle at Gammie's alpha = 4 / (9 gamma (gamma - 1) beta). See docs/self_gravity.md.
problem: disk
grid:
  r: {min: 0.65, max: 1.6, spacing: log, cells: 150}
  phi: {cells: 768}
gas:
  eos: adiabatic
  gamma: 2                   # Gammie's; a softer gas breaks into clumps more readily
  cooling: {beta: 15, towards: zero}
disk:
  surface_density: 0.009     # a twentieth of the star's mass in all
  density_slope: 2           # so that Toomre's Q is the same everywhere
  aspect_ratio: 0.025
  noise: {amplitude: 0.3}
self_gravity: {kernel: bessel}
frame: {disk_indirect_term: false}
time: {end: 40 orbits}
output: {directory: output/gravito_turbulence, snapshot_every: 0.5 orbits}
