problem: disk
grid:
  geometry: cylindrical
  r:
    min: 0.5
    max: 2
    cells: 12
    spacing: log
  phi:
    min: -3.141592653589793
    max: 3.141592653589793
    cells: 10
gas:
  eos: locally_isothermal
  floors:
    density: 1.0e-12
  tracers:
    - name: dye
      r:
        max: 1.1
      inside: 1
      outside: 0
  viscosity:
    nu: 0
    alpha: 0.01
disk:
  surface_density: 0.002
  density_slope: 0
  aspect_ratio: 0.15
  flaring_index: 0
star:
  mass: 1
planets:
  - mass: 0.003
    radius: 1
    eccentricity: 0
    inclination: 0
    phase: 0
    softening: 0.6
    ramp: 0
    ramp_start: 0
    migrates: true
    release: 0
    accretion: 1
    dust_accretion: 1
migration:
  hill_exclusion: 0
  subtract_axisymmetric: true
frame:
  origin: star
  rotation: corotating
  disk_indirect_term: true
boundaries:
  r:
    inner: outflow
    outer: reflecting
  phi:
    inner: periodic
    outer: periodic
  damping:
    inner: 0.6
    outer: 1.8
    timescale: 6.283185307179586
    evaluated_at: wall
    towards: initial
dust:
  species:
    - stokes: 0.05
      dust_to_gas: 0.1
    - stokes: 0.5
      dust_to_gas: 0.01
  feedback: true
  diffusion: true
  start: drifting
scheme:
  reconstruction: high_order
  freezing_speed: rounded
  angular_variable: residual
  cfl: 0.8
  orbital_advection: true
  local_time_steps: true
  precision: double
time:
  end: 2  # 0.31831 orbits
output:
  directory: dust
  snapshot_every: 1  # 0.159155 orbits
  log_every: 0.25  # 0.0397887 orbits
  checkpoint_every: 1800  # seconds
  compression: 0
  precision: double
  disk_log: true
  profiles_every: 1  # 0.159155 orbits
