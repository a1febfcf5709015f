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
  eos: adiabatic
  gamma: 1.4
  floors:
    density: 1.0e-12
    pressure: 1.0e-12
  mean_molecular_weight: 2.35
  radiation:
    opacity: bell_lin
    opacity_scale: 1
    irradiation: true
    albedo: 0.5
    ambient_temperature: 3
    surface: true
    in_plane: true
    start: disk
  viscosity:
    nu: 0
    alpha: 0.01
    heating: true
disk:
  surface_density: 0.002
  density_slope: 0
  aspect_ratio: 0.15
  flaring_index: 0
star:
  mass: 1
  luminosity: 1
  radius: 0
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
migration:
  hill_exclusion: 0
  subtract_axisymmetric: false
frame:
  origin: star
  rotation: corotating
  disk_indirect_term: true
boundaries:
  r:
    inner: reflecting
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
self_gravity: true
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
  directory: radiation
  snapshot_every: 1  # 0.159155 orbits
  log_every: 0.25  # 0.0397887 orbits
  checkpoint_every: 1800  # seconds
  compression: 0
  precision: double
  disk_log: false
  profiles_every: 0
units:
  length: 448793612100000 cm
  mass: 1.9884098706980504e+33 g
