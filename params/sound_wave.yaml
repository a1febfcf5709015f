# A sound wave crosses a periodic box once, and should come back unchanged.
problem: sound_wave
grid:
  geometry: cartesian
  x: {min: 0, max: 1, cells: 64}   # with y or z as well, the wave runs along the diagonal
gas: {eos: adiabatic}              # the sound speed is 1 with either equation of state
sound_wave: {amplitude: 1.0e-6}    # small, so that it does not steepen
time: {end: 1}
output: {directory: output/sound_wave}
