# Three Earth masses in an adiabatic disk of uniform entropy and vortensity.
# There is no corotation torque, and the Lindblad torque is 1/gamma of the isothermal one.
problem: disk
grid:
  r: {min: 0.4, max: 2.5, cells: 256}
  phi: {cells: 768}
gas:
  eos: adiabatic
  gamma: 1.4
  # cooling: {beta: 1}       # relaxes the temperature at the rate Omega/beta
disk:
  density_slope: 1.5         # uniform vortensity
  aspect_ratio: 0.05
  flaring_index: 0.2         # T falls as r^-0.6, which is Sigma^(gamma - 1)
planets:
  - {mass: 1.0e-5, radius: 1.0, softening: 0.6, ramp: 2 orbits}
boundaries:
  damping: {inner: 0.54719, outer: 1.82751, timescale: 0.3, evaluated_at: cell}
time: {end: 15 orbits}
output: {directory: output/adiabatic_disk, snapshot_every: 5 orbits}
