// A radial sweep repeats the work of several annuli at each end of a block. So where a thread would
// have only a few, threads join in teams: each team takes a longer block, and each member a strip of its
// cells.
#pragma once

#include <algorithm>

#include "rapid/state/flow.hpp"

namespace rapid {

// In annuli. Below the first, a further barrier costs less than the ends. The second fills a line of the
// sweep.
inline constexpr int fewest_for_a_thread = 32;
inline constexpr int fewest_for_a_team = 64;

// Where a thread would have fewer layered annuli than this, the other stages are shared out in strips too.
inline constexpr int fewest_unshared = 4;

// A periodic vertical sweep cannot be shared, since it copies whole rings.
inline bool threads_share_annuli(const Flow& flow, int annuli, int threads) {
  return threads > 1 && has_strips(flow.grid) && flow.boundaries[vertical][inner] != Boundary::periodic &&
         annuli < fewest_unshared * threads;
}

// Those that can be given work on so many annuli.
inline int most_threads(const Grid& grid, int annuli) {
  return annuli * (has_strips(grid) ? grid.cells(vertical) : 1);
}

inline int team_count(int annuli, int threads) {
  return annuli >= fewest_for_a_thread * threads ? threads : std::max(annuli / fewest_for_a_team, 1);
}

struct Team {
  int leader;  // the thread whose halo it uses
  Block block;
  Strip strip;
};

// A team's annuli are in proportion to its members.
inline Team team_of(int thread, int threads, int teams, Block annuli) {
  int number = 0;
  while (!Block{0, threads}.share(number, teams).holds(thread)) ++number;
  const Block members = Block{0, threads}.share(number, teams);
  return {.leader = members.first,
          .block = {annuli.share(members.first, threads).first, annuli.share(members.last - 1, threads).last},
          .strip = {thread - members.first, members.size()}};
}

// Calls body(i, strip) for a thread's even share of the annuli, which may begin and end within one.
template <class Body>
void for_strips(Block annuli, int thread, int threads, Body body) {
  const int end = (thread + 1) * annuli.size();
  for (int part = thread * annuli.size(); part < end;) {
    const Strip strip{part % threads, threads, std::min(threads - part % threads, end - part)};
    body(annuli.first + part / threads, strip);
    part += strip.width;
  }
}

}  // namespace rapid
