// The header is in the root's attributes, under HDF5's own checksums. Two datasets have a row for each
// annulus:
//   /fields     the stored values, [z][field][cell]
//   /accounts   the background, the ledger, the annulus fields, and last a checksum of both rows
// The attributes field_names, account_names and planet_names say what each place holds, a line each. A column
// of the ledger or an operator's field that a checkpoint lacks keeps its first value, so adding one needs no
// new format.
#include "rapid/files/checkpoint.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <sstream>

#include "rapid/files/directory.hpp"
#include "rapid/files/format_1.hpp"
#include "rapid/files/shared_file.hpp"

namespace rapid {
namespace {

using namespace hdf5;

using Names = std::vector<std::string>;
using BackgroundRow = std::array<double, 3>;
constexpr std::array background_names{"background/density", "background/speed", "background/rotation"};

// Calls body(name, value) for what a checkpoint holds of annulus i, besides its cells and its background.
template <class SomeFlow, class Body>
void for_accounts(SomeFlow& flow, int i, Body body) {
  for (int n = 0; n < flow.ledger.columns(); ++n) body(flow.ledger.names()[n], flow.ledger.row(i)[n]);
  for (int n = 0; n < std::ssize(flow.annulus_fields); ++n) {
    if (flow.annulus_fields[n].changes) body(flow.annulus_fields[n].name, flow.annulus_field(n, i));
  }
}

Names account_names(const Flow& flow) {
  Names names(background_names.begin(), background_names.end());
  for_accounts(flow, 0, [&](const std::string& name, double /*value*/) { names.push_back(name); });
  return names;
}

void write_names(hid_t file, const char* attribute, const Names& names) {
  std::string lines;
  for (const std::string& name : names) lines += name + '\n';
  write_attribute(file, attribute, lines, Length::fixed);
}

Names read_names(hid_t file, const char* attribute, const Names& in_format_1) {
  if (read_number(file, "format_version") == 1) return in_format_1;
  Names names;
  std::istringstream lines(read_text(file, attribute));
  for (std::string name; std::getline(lines, name);) names.push_back(name);
  return names;
}

// Where each of `wanted` is among `stored`; -1 where it is not.
std::vector<long> places(const Names& wanted, const Names& stored) {
  std::vector<long> found;
  for (const std::string& name : wanted) {
    const auto place = std::ranges::find(stored, name);
    found.push_back(place == stored.end() ? -1 : place - stored.begin());
  }
  return found;
}

// The lengths of the two rows.
struct Columns {
  Columns(const Fields& grid, std::size_t field_count, std::size_t account_count)
      : fields(field_count * grid.layers * grid.cells),
        checksum(account_count),
        accounts(account_count + 1) {}
  std::size_t fields, checksum, accounts;
};

Columns columns_of(const Flow& flow) {
  return {flow.fields, flow.row_names().size(), account_names(flow).size()};
}

// FNV-1a by 64-bit words, with a rotation so that high bits reach low ones; cut to what a double holds
// exactly.
double checksum(int annulus, std::span<const double> fields, std::span<const double> account) {
  std::uint64_t sum = 0xcbf29ce484222325U + annulus;
  for (const std::span<const double> values : {fields, account}) {
    for (const double value : values) {
      sum = std::rotl((sum ^ std::bit_cast<std::uint64_t>(value)) * 0x100000001b3U, 29);
    }
  }
  return static_cast<double>((sum ^ (sum << 32U)) >> 11U);
}

BackgroundRow background_row(const Flow& flow, int i) {
  const Background& background = flow.background(i, 0);
  return {background.density, background.speed, background.rotation};
}

void write_header(hid_t file, const CheckpointHeader& header) {
  write_attribute(file, "time", header.time);
  write_attribute(file, "step", header.step);
  write_attribute(file, "dt", header.dt);
  write_attribute(file, "version", header.version, Length::fixed);
  write_attribute(file, "parameters", header.parameters, Length::fixed);
  Names names;
  std::vector<double> values;
  for (const auto& [name, value] : header.planets) {
    names.push_back(name);
    values.push_back(value);
  }
  write_names(file, "planet_names", names);
  write_attribute(file, "planets", values);
  write_attribute(file, "snapshot_times", header.output.snapshot_times);
  write_attribute(file, "logged_time", header.output.logged_time);
  write_attribute(file, "logged_impulses", header.output.logged_impulses);
  write_attribute(file, "changes", header.output.changes, Length::fixed);
}

void write_annuli(hid_t file, const Flow& flow) {
  const Columns columns = columns_of(flow);
  const Handle fields_dataset = open_dataset(file, "fields");
  const Handle accounts_dataset = open_dataset(file, "accounts");
  std::vector<double> fields;
  std::vector<double> accounts;
  for (const Block batch : batches(flow.fields.owned, columns.fields)) {
    fields.resize(batch.size() * columns.fields);
    accounts.resize(batch.size() * columns.accounts);
    for (int i = batch.first; i < batch.last; ++i) {
      double* stored = &fields[(i - batch.first) * columns.fields];
      double* account = &accounts[(i - batch.first) * columns.accounts];
      for (int row = 0; row < flow.fields.layers * flow.fields.count; ++row)
        flow.fields.read_row(i, row / flow.fields.count, row % flow.fields.count,
                             stored + row * flow.fields.cells);
      double* next = std::ranges::copy(background_row(flow, i), account).out;
      for_accounts(flow, i, [&](const std::string& /*name*/, double value) { *next++ = value; });
      account[columns.checksum] = checksum(i, {stored, columns.fields}, {account, columns.checksum});
    }
    write_slab(fields_dataset, {0, batch}, fields);
    write_slab(accounts_dataset, {0, batch}, accounts);
  }
}

// The same keys can give another background, as when a table has been edited. Another machine's mathematical
// library may change its last bits, which does no harm.
void require_same_background(const Flow& flow, int i, const double* account) {
  const auto close = [](double now, double then) { return std::abs(now - then) <= 1e-9 * std::abs(then); };
  const BackgroundRow background = background_row(flow, i);
  if (!std::equal(background.begin(), background.end(), account, close)) {
    throw Error(
        ExitStatus::bad_input,
        "cannot resume: the background disk is not that of the checkpoint (has its table been edited?). "
        "Start a new run from a snapshot instead, with start.snapshot");
  }
}

void read_annuli(hid_t file, Flow& flow) {
  const Handle fields_dataset = open_dataset(file, "fields");
  const Handle accounts_dataset = open_dataset(file, "accounts");
  const Shape shape = shape_of(accounts_dataset);
  constexpr hsize_t most_accounts = 1 << 20;  // against a damaged shape
  const Names stored_fields = read_names(file, "field_names", format_1::field_names(flow.fluids[0].fields));
  const Names stored_accounts =
      read_names(file, "account_names",
                 format_1::account_names(shape.size() == 2 ? std::min(shape[1] - 1, most_accounts) : 0));
  const Columns columns(flow.fields, stored_fields.size(), stored_accounts.size());
  const std::vector<long> field_places = places(flow.row_names(), stored_fields);
  const std::vector<long> account_places = places(account_names(flow), stored_accounts);
  const hsize_t annuli = flow.grid.cells(radial);
  if (shape_of(fields_dataset) != Shape{annuli, columns.fields} || shape != Shape{annuli, columns.accounts} ||
      *std::min_element(field_places.begin(), field_places.begin() + flow.fluid_rows()) < 0) {
    throw Error(ExitStatus::file_error, "its datasets do not have the shape of its grid");
  }
  for (const Block batch : batches(flow.fields.owned, columns.fields)) {
    std::vector<double> fields = read_slab(fields_dataset, {0, batch});
    const std::vector<double> accounts = read_slab(accounts_dataset, {0, batch});
    for (int i = batch.first; i < batch.last; ++i) {
      double* stored = &fields[(i - batch.first) * columns.fields];
      const double* account = &accounts[(i - batch.first) * columns.accounts];
      if (account[columns.checksum] != checksum(i, {stored, columns.fields}, {account, columns.checksum})) {
        throw Error(ExitStatus::file_error, "annulus " + std::to_string(i) + " fails its checksum");
      }
      require_same_background(flow, i, account);
      for (int k = 0; k < flow.fields.layers; ++k) {
        for (int f = 0; f < flow.fields.count; ++f) {
          if (field_places[f] >= 0)
            flow.fields.write_row(i, k, f,
                                  stored + (k * stored_fields.size() + field_places[f]) * flow.fields.cells);
        }
      }
      auto place = account_places.begin() + background_names.size();
      for_accounts(flow, i, [&](const std::string& /*name*/, double& value) {
        if (const long column = *place++; column >= 0) value = account[column];
      });
    }
  }
}

NamedValues read_planets(hid_t file) {
  const std::vector<double> values = read_numbers(file, "planets");
  const Names names = read_names(file, "planet_names", format_1::planet_names(values.size()));
  if (names.size() != values.size()) throw Error(ExitStatus::file_error, "its planets are incomplete");
  NamedValues planets;
  for (std::size_t n = 0; n < names.size(); ++n) planets[names[n]] = values[n];
  return planets;
}

}  // namespace

void write_checkpoint(const Path& directory, const Ranks& ranks, const CheckpointHeader& header,
                      const Flow& flow) {
  const auto lay_out = [&](hid_t file) {
    const Columns columns = columns_of(flow);
    const hsize_t annuli = flow.grid.cells(radial);
    write_header(file, header);
    write_names(file, "field_names", flow.row_names());
    write_names(file, "account_names", account_names(flow));
    create_dataset(file, "fields", {annuli, columns.fields}, flow.fields.precision);
    create_dataset(file, "accounts", {annuli, columns.accounts});
  };
  write_shared_file(ranks, {.path = directory / file_name::checkpoint,
                            .previous = directory / file_name::previous_checkpoint,
                            .format = checkpoint_format,
                            .lay_out = lay_out,
                            .fill = [&](hid_t file) { write_annuli(file, flow); }});
  on_lead(ranks, [&] { sync_directory(directory); });
}

CheckpointHeader read_checkpoint_header(const Path& path) {
  CheckpointHeader header;
  read_file(path, [&](hid_t file) {
    require_known_format(file);
    header = {.time = read_number(file, "time"),
              .step = std::lround(read_number(file, "step")),
              .dt = read_number(file, "dt"),
              .version = read_text(file, "version"),
              .parameters = read_text(file, "parameters"),
              .planets = read_planets(file),
              .output = {.snapshot_times = read_numbers(file, "snapshot_times"),
                         .logged_time = read_number(file, "logged_time"),
                         .logged_impulses = read_numbers(file, "logged_impulses"),
                         .changes = read_text(file, "changes")}};
  });
  return header;
}

void read_checkpoint_annuli(const Path& path, Flow& flow) {
  read_file(path, [&](hid_t file) { read_annuli(file, flow); });
}

}  // namespace rapid
