# The run whose last snapshot and checkpoint lie beside this file. Every later release must open them.
problem: disk
grid:
  geometry: cylindrical
  r:
    min: 0.6
    max: 1.6
    cells: 8
    spacing: uniform
  phi:
    min: -3.141592653589793
    max: 3.141592653589793
    cells: 12
gas:
  eos: adiabatic
  gamma: 1.4
  viscosity:
    nu: 0
    alpha: 0
  floors:
    density: 1.0e-12
    pressure: 1.0e-12
  tracers:
    - name: dye
      r:
        max: 1
      inside: 1
      outside: 0
disk:
  surface_density: 1
  density_slope: 0
  aspect_ratio: 0.1
  flaring_index: 0
star:
  mass: 1
planets:
  - mass: 0.001
    radius: 1
    eccentricity: 0
    inclination: 0
    phase: 0
    softening: 0.6
    ramp: 0
    migrates: false
    release: 0
    accretion: 0
frame:
  origin: star
  rotation: corotating
  disk_indirect_term: false
boundaries:
  r:
    inner: reflecting
    outer: reflecting
  phi:
    inner: periodic
    outer: periodic
  damping:
    inner: 0
    outer: 0
    timescale: 6.283185307179586
    evaluated_at: wall
scheme:
  reconstruction: high_order
  freezing_speed: rounded
  angular_variable: residual
  cfl: 0.8
  orbital_advection: true
  precision: double
time:
  end: 0.2  # 0.031831 orbits
output:
  directory: output
  snapshot_every: 0
  log_every: 0.1  # 0.0159155 orbits
  checkpoint_every: 1800  # seconds
  compression: 0
  precision: double
