# The sharp shear layer of Mudryk & Murray.
# Light gas moves left over heavy gas moving right, each crossing the box in unit time at Mach 1/13.
problem: kelvin_helmholtz
grid:
  geometry: cartesian
  x: {min: 0, max: 1, cells: 400}
  y: {min: 0, max: 1, cells: 400}
gas: {eos: adiabatic, gamma: 5/3}
kelvin_helmholtz:
  profile: sharp
  amplitude: 0.01            # of the sine wave in the interface; the paper gives none, and this is our choice
boundaries:
  x: {inner: periodic, outer: periodic}
  y: {inner: reflecting, outer: reflecting}
time: {end: 1.5}
output: {directory: output/kelvin_helmholtz, snapshot_every: 0.3}
