// How long a waiting thread spins before it sleeps.
#pragma once

namespace rapid {

// GCC's OpenMP spins for milliseconds at each barrier. Where the cores are shared with other jobs or ranks,
// that keeps the awaited thread from running, and a run takes ten times as long. The library reads its
// settings before main, so this sets a shorter spin and starts the program again, in the same process. It
// just returns if the user has chosen how threads wait or where they run, or if there will be no second
// thread.
void limit_spinning(int argc, char** argv);

}  // namespace rapid
