#include "rapid/mesh/ranks.hpp"

#include <algorithm>
#include <array>
#include <filesystem>
#include <new>
#include <optional>
#include <string>

#include "rapid/mesh/halo.hpp"
#include "rapid/mesh/launcher.hpp"

#ifdef RAPID_HAS_MPI
#include <mpi.h>
#endif

namespace rapid {
namespace {

std::optional<Error> attempt(const std::function<void()>& work) {
  try {
    work();
  } catch (const Error& error) {
    return error;
  } catch (const std::filesystem::filesystem_error& error) {
    return Error(ExitStatus::file_error,
                 "cannot use " + error.path1().string() + ": " + error.code().message());
  } catch (const std::bad_alloc&) {
    return Error(ExitStatus::bad_input, "out of memory: use fewer cells, or more nodes");
  }
  return std::nullopt;
}

}  // namespace

#ifdef RAPID_HAS_MPI

namespace {

bool mpi_started() {
  int started = 0;
  MPI_Initialized(&started);
  return started != 0;
}

std::optional<Error> first_error(const Ranks& ranks, const std::optional<Error>& own) {
  if (ranks.count == 1) return own;
  int first = own ? ranks.rank : ranks.count;
  MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
  if (first == ranks.count) return std::nullopt;
  std::string message = own ? own->what() : "";
  std::array<int, 2> status_and_length{own ? static_cast<int>(own->status) : 0,
                                       static_cast<int>(message.size())};
  MPI_Bcast(status_and_length.data(), 2, MPI_INT, first, MPI_COMM_WORLD);
  message.resize(status_and_length[1]);
  MPI_Bcast(message.data(), status_and_length[1], MPI_CHAR, first, MPI_COMM_WORLD);
  return Error(static_cast<ExitStatus>(status_and_length[0]), message);
}

}  // namespace

bool mpi_built_in() { return true; }

Ranks start_ranks() {
  Ranks ranks;
  if (!launched_with_others()) return ranks;
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &ranks.rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks.count);
  MPI_Comm node{};
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, ranks.rank, MPI_INFO_NULL, &node);
  MPI_Comm_size(node, &ranks.on_this_node);
  MPI_Comm_free(&node);
  return ranks;
}

void stop_ranks() {
  if (mpi_started()) MPI_Finalize();
}

void abort_ranks(ExitStatus status) {
  if (mpi_started()) MPI_Abort(MPI_COMM_WORLD, static_cast<int>(status));
}

void ship(const std::vector<Shipment>& sent, const std::vector<Shipment>& received) {
  constexpr int tag = 0;
  const auto doubles = [](const Shipment& one) { return static_cast<int>(one.bytes / sizeof(double)); };
  std::vector<MPI_Request> requests(sent.size() + received.size());
  MPI_Request* request = requests.data();
  for (const Shipment& one : received)
    MPI_Irecv(one.data, doubles(one), MPI_DOUBLE, one.rank, tag, MPI_COMM_WORLD, request++);
  for (const Shipment& one : sent)
    MPI_Isend(one.data, doubles(one), MPI_DOUBLE, one.rank, tag, MPI_COMM_WORLD, request++);
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
}

void maximum_over_ranks(const Ranks& ranks, std::vector<double>& values) {
  if (ranks.count == 1) return;
  MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, MPI_MAX,
                MPI_COMM_WORLD);
}

void share_annuli(const Ranks& ranks, int annuli, void* table, std::size_t bytes) {
  if (ranks.count == 1 || bytes == 0) return;
  const int width = static_cast<int>(bytes / sizeof(double));
  std::vector<int> sizes;
  std::vector<int> starts;
  for (const Block block : ranks.blocks(annuli)) {
    sizes.push_back(block.size() * width);
    starts.push_back(block.first * width);
  }
  MPI_Allgatherv(MPI_IN_PLACE, 0, MPI_DOUBLE, table, sizes.data(), starts.data(), MPI_DOUBLE, MPI_COMM_WORLD);
}

#else

namespace {

std::optional<Error> first_error(const Ranks& /*ranks*/, const std::optional<Error>& own) { return own; }

}  // namespace

bool mpi_built_in() { return false; }

Ranks start_ranks() { return {}; }
void stop_ranks() {}
void abort_ranks(ExitStatus /*status*/) {}
void ship(const std::vector<Shipment>& /*sent*/, const std::vector<Shipment>& /*received*/) {}
void maximum_over_ranks(const Ranks& /*ranks*/, std::vector<double>& /*values*/) {}
void share_annuli(const Ranks& /*ranks*/, int /*annuli*/, void* /*table*/, std::size_t /*bytes*/) {}

#endif

std::vector<Block> Ranks::blocks(int annuli) const {
  std::vector<Block> all(count);
  for (int other = 0; other < count; ++other) all[other] = Block{0, annuli}.share(other, count);
  return all;
}

void exchange_halo(const Ranks& ranks, const Fields& fields, const std::vector<Block>& blocks, int depth,
                   int period) {
  const Block mine = blocks[ranks.rank];
  if (ranks.count == 1 || mine.size() == 0) return;
  std::vector<Shipment> sent;
  std::vector<Shipment> received;
  for (int rank = 0; rank < ranks.count; ++rank) {
    for (const int turn : {-1, 0, 1}) {
      if (blocks[rank].size() == 0 || (turn == 0 ? rank == ranks.rank : period == 0)) continue;
      const int shift = turn * period;
      // Those of `from` that `to` needs, as `to` numbers them.
      const auto needed = [&](Block from, Block to) {
        return overlap({from.first + shift, from.last + shift}, {to.first - depth, to.last + depth});
      };
      const auto list = [&](std::vector<Shipment>& shipments, Block annuli, int offset) {
        if (annuli.size() > 0)
          shipments.push_back(
              {rank, fields.annulus(annuli.first - offset), annuli.size() * fields.annulus_bytes()});
      };
      list(sent, needed(mine, blocks[rank]), shift);
      list(received, needed(blocks[rank], mine), 0);
    }
  }
  ship(sent, received);
}

void together(const Ranks& ranks, const std::function<void()>& work) {
  if (const std::optional<Error> error = first_error(ranks, attempt(work))) throw Error(*error);
}

void on_lead(const Ranks& ranks, const std::function<void()>& work) {
  together(ranks, [&] {
    if (ranks.leads()) work();
  });
}

void in_turn(const Ranks& ranks, const std::function<void()>& work) {
  for (int turn = 0; turn < ranks.count; ++turn) {
    together(ranks, [&] {
      if (turn == ranks.rank) work();
    });
  }
}

}  // namespace rapid
