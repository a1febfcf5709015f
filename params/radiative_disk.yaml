# Seven Earth masses at 5.2 au, in a disk that viscosity heats and its surfaces cool.
# The entropy falls outward, so the horseshoe drag pushes the planet out. See docs/radiation.md.
problem: disk
units: {length: 5.2 au}
grid:
  r: {min: 0.5, max: 1.8, spacing: log, cells: 192}
  phi: {cells: 640}
gas:
  eos: adiabatic
  gamma: 1.4
  mean_molecular_weight: 2.35
  viscosity: {alpha: 2.0e-3}
  radiation:
    opacity: bell_lin
    start: balanced          # sets the temperature, in place of disk.aspect_ratio
# star: {luminosity: 1 L_sun}   # adds the star's irradiation
disk:
  surface_density: 400 g/cm2
  density_slope: 0.5
planets:
  - {mass: 7 M_earth, softening: 0.4, ramp: 2 orbits, migrates: true}
boundaries:
  damping: {inner: 0.6, outer: 1.55, timescale: 0.3, evaluated_at: cell}
time: {end: 80 orbits}
output: {directory: output/radiative_disk, snapshot_every: 20 orbits}
