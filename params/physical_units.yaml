# Jupiter at 5.2 au from the Sun, in physical units.
# Outputs are in code units; each snapshot holds their sizes.
problem: disk
units:
  length: 5.2 au             # this is r = 1, where an orbit and the disk's values are measured
  mass: 1 M_sun
grid:
  r: {min: 2 au, max: 13 au, spacing: log, cells_per_scale_height: 6}
  phi: {cells_per_scale_height: 4}
gas:
  viscosity: {alpha: 1.0e-3}
disk:
  surface_density: 200 g/cm2
  density_slope: 1
  aspect_ratio: 0.05
  flaring_index: 0.25
star: {mass: 1 M_sun}
planets:
  - {mass: 1 M_jupiter, radius: 5.2 au, ramp: 10 orbits}
boundaries:
  damping: {inner: 2.5 au, outer: 11 au, timescale: 0.3}
time: {end: 2000 yr}
output: {directory: output/physical_units, snapshot_every: 200 yr}
