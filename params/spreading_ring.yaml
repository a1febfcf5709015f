# A viscous ring spreads as in the solution of Lynden-Bell & Pringle (1974).
problem: spreading_ring
grid:
  geometry: cylindrical
  r: {min: 0.2, max: 2.0, cells: 256}   # without phi, the ring stays axisymmetric
gas:
  eos: locally_isothermal
  viscosity: {nu: 1.0e-5}
spreading_ring:
  radius: 1.0
  tau: 0.016                 # its age at the start, 12 nu t / radius^2
  aspect_ratio: 0.005        # cold, since the solution has no pressure
boundaries:
  r: {inner: outflow, outer: outflow}
time: {end: 400}             # tau = 0.064
output: {directory: output/spreading_ring, snapshot_every: 100}
