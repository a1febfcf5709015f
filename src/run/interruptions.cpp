#include "rapid/run/interruptions.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <csignal>

namespace rapid {
namespace {

// The program's one global: a signal handler can reach nothing else.
std::atomic<Request> signalled{Request::none};  // NOLINT(cppcoreguidelines-avoid-non-const-global-variables)

template <Request request>
void catch_as(int signal) {
  struct sigaction action {};
  action.sa_handler = [](int /*signal*/) { signalled = std::max(signalled.load(), request); };
  action.sa_flags = SA_RESTART;
  sigaction(signal, &action, nullptr);
}

bool ignored(int signal) {
  struct sigaction action {};
  return sigaction(signal, nullptr, &action) == 0 && action.sa_handler == SIG_IGN;
}

}  // namespace

const char* name_of(Request request) {
  constexpr std::array names{"nothing", "a checkpoint", "--wall-time", "SIGUSR1", "SIGUSR2",
                             "SIGXCPU", "SIGHUP",       "SIGINT",      "SIGTERM"};
  return names.at(static_cast<std::size_t>(request));
}

void catch_signals() {
  catch_as<Request::sigusr1>(SIGUSR1);
  catch_as<Request::sigusr2>(SIGUSR2);  // the warning of LSF and Grid Engine
  catch_as<Request::sigxcpu>(SIGXCPU);  // a soft limit on CPU time
  if (!ignored(SIGHUP)) catch_as<Request::sighup>(SIGHUP);
  catch_as<Request::sigint>(SIGINT);
  catch_as<Request::sigterm>(SIGTERM);
  for (const int signal : {SIGPIPE, SIGXFSZ}) static_cast<void>(std::signal(signal, SIG_IGN));
}

Request pending_request(const Timers& timers) {
  if (signalled != Request::none) return signalled;
  const double now = timers.job.seconds();
  // The next step, even if it is slower, must still leave time for a snapshot and a checkpoint, on a file
  // system that may have slowed.
  const double reserve =
      3 * timers.last_step + 4 * timers.longest_write + std::min(0.02 * timers.wall_time, 10.0);
  if (timers.wall_time > 0 && now + reserve >= timers.wall_time) return Request::wall_time;
  const bool due = timers.checkpoint_every > 0 && now >= timers.last_checkpoint + timers.checkpoint_every;
  return due ? Request::checkpoint : Request::none;
}

}  // namespace rapid
