// Text as people save and type it gives the right value, or a message that names the cause.
#include <bit>
#include <random>

#include "catch.hpp"
#include "parameter_text.hpp"
#include "rapid/parameters/csv.hpp"
#include "rapid/parameters/quantity.hpp"
#include "rapid/parameters/text.hpp"

using namespace rapid;
using namespace rapid::input;
using namespace rapid::test;

namespace {

std::string edited(const std::string& from, const std::string& to) {
  return replace_all(disk_text, from, to);
}

std::string widened(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    for (const bool high : {big_endian, !big_endian})
      bytes += static_cast<char>(high ? unit >> 8 : unit & 0xFF);
  }
  return bytes;
}

// The rows of a table in code or cgs units.
std::vector<double> numbers_in(const std::string& csv) {
  std::vector<double> numbers;
  for (const TextRow& row : parse_csv(csv, "disk.csv", surface_density_columns()).rows) {
    numbers.push_back(parse_quantity(row.cells[0], Kind::length, row.place).value);
    numbers.push_back(parse_quantity(row.cells[1], Kind::surface_density, row.place).value);
  }
  return numbers;
}

// A few slips of the kind that an editor or a damaged disk makes.
std::string mutated(std::string text, std::mt19937& random) {
  const auto pieces = split(
      "{ } [ ] , : - # & * \" ' \n \t 0 9 e . ; &a *a <<: null ~ ! | \xE2\x88\x92 \xE2\x80\x9C \xA0 \xFF",
      ' ');
  for (unsigned slips = 1 + random() % 3; slips > 0; --slips) {
    const std::size_t at = random() % (text.size() + 1);
    const std::size_t removed = random() % 3;
    text.replace(at, removed, random() % 4 == 0 ? " " : pieces[random() % pieces.size()]);
  }
  return text;
}

}  // namespace

TEST_CASE("A file gives the same run however it was saved or typed") {
  const std::string clean = disk_text;
  const std::u16string wide(clean.begin(), clean.end());
  const std::string text = GENERATE_COPY(values<std::string>(
      {"\xEF\xBB\xBF" + clean,
       widened(u"\uFEFF# \U0001FA90\n" + wide, false),
       widened(u"\uFEFF" + wide, true),
       widened(wide, false),
       edited("\n", "\r\n"),
       edited("\n", "\r"),
       trim(clean),
       "# caf\xE9, it's \"hot\n" + clean,
       "---\n" + clean + "...\n",
       edited(" ", "\u00A0"),
       edited(" ", "\xA0"),
       edited(": ", ":\t"),
       edited("1.0e-3", "1.0e\u22123"),
       edited("1.0e-3", "1.0D-3"),
       edited("1.0e-3", "1×10⁻³"),
       edited("  - ", "  \u2013 "),
       edited("100 orbits", "\u201C100 orbits\u201D"),
       edited("100 orbits", "100orbits"),
       edited("100 orbits", "'100\u00A0Orbits'"),
       edited("200", "2e2"),
       edited("200", "0200"),
       edited("{cells: 600}", "{cells: 600, min: -pi, max: 180 deg}"),
       edited("{cells: 600}", "{<<: {cells: 600}}"),
       clean + "scheme: {reconstruction: High-Order, orbital_advection: Yes, cfl: null}\n",
       clean + "star:\n"}));
  INFO(text);
  CHECK(parse(text).resolved == parse(clean).resolved);
}

TEST_CASE("What is ambiguous or huge is refused with its line and its cause") {
  const std::string clean = disk_text;
  std::string bomb = "a0: &a0 [x, x, x, x, x, x, x, x]\n";
  for (int n = 1; n < 12; ++n) {
    const std::vector<std::string> items(8, "*a" + std::to_string(n - 1));
    bomb += replace_all("a@: &a@ [", "@", std::to_string(n)) + join(items) + "]\n";
  }
  const auto [text, message] = GENERATE_COPY(table<std::string, std::string>(
      {{edited("  end", "\tend"), "run.yaml:7: is indented with a tab"},
       {edited("1.0e-3", "1,5"), "run.yaml:5: planets.0.mass: '1,5' has a comma"},
       {edited("2.5", "2,5"), "run.yaml:2: grid.r.5: a comma splits a number"},
       {edited("200", "200.5"), "run.yaml:2: grid.r.cells: must be a whole number"},
       {edited("200", "2^7"), "is not a plain number"},
       {edited("cells: 600", "cells:600"), "with a colon and a space"},
       {edited("cells: 600", "cels: 600"),
        "run.yaml:3: grid.phi.cels: unknown key; the nearest valid key is grid.phi.cells"},
       {edited("1.0e-3", ".nan"), "is not a finite number"},
       {edited("1.0e-3", "1e999"), "is not a finite number"},
       {edited("1.0e-3", ""), "run.yaml:5: planets.0.mass: has no value"},
       {edited("1.0e-3", "[1]"), "must be a single value"},
       {edited("1.0e-3", "1 M_pluto"), "unknown unit 'M_pluto'"},
       {edited("1.0e-3", "1 au"), "this key takes M_sun"},
       {edited("- mass", "mass"), "planets: must be a list"},
       {edited("mass: 1.0e-3", "{}"), "planets.0.mass: is missing"},
       {edited("100", "\"100"), "run.yaml:7: has a quotation mark that is never closed"},
       {clean + "time: {end: 1}\n", "run.yaml:8: the key 'time' is repeated; it is also at run.yaml:6"},
       {clean + "cfl: 0.4\n", "may belong at scheme.cfl"},
       {clean + "output: {directory: caf\xE9}\n",
        "run.yaml:8: has a letter outside a comment in an unknown encoding"},
       {clean + "---\nproblem: sedov\n", "second YAML document"},
       {"", "is empty"},
       {"# only a comment\n", "is empty"},
       {",", "stray comma"},
       {"a: &a [*a]\n", "alias of itself"},
       {bomb, "too many values"},
       {"a: " + std::string(100000, '['), "nested too deeply"},
       {replace_all(std::string(1000, '-'), "-", "- "), "nested too deeply"},
       {clean + std::string(largest_file, '#'), "too large"}}));
  CHECK_THAT(refusal(text), ContainsSubstring(message));
}

TEST_CASE("Quantities have their values") {
  const auto value = [](const char* text, Kind kind) { return parse_quantity(text, kind, "").value; };
  CHECK(value("2pi", Kind::number) == 2 * pi);
  CHECK(value("2 * π", Kind::number) == 2 * pi);
  CHECK(value("\u2212pi/4", Kind::radians) == -pi / 4);
  CHECK(value("5/3", Kind::number) == 5.0 / 3);
  CHECK(value("+.5d1", Kind::number) == 5);
  CHECK(value("10^-12", Kind::number) == 1e-12);
  CHECK(value("1 orbit", Kind::time) == 2 * pi);
  CHECK(value("2d", Kind::time) == 172800);
  CHECK(value("pi/2 rad", Kind::degrees) == 90);
  CHECK(value("01:30:05", Kind::wall_clock) == 5405);
  CHECK(value("200 g cm⁻²", Kind::surface_density) == 200);
  CHECK(value("1 M_jupiter", Kind::mass) / value("1 Mearth", Kind::mass) == Approx(317.83).epsilon(1e-4));
  CHECK_THAT(refusal_of([&] { value("pi/2", Kind::degrees); }), ContainsSubstring("in degrees"));
  CHECK_THAT(refusal_of([&] { value("1/0", Kind::number); }), ContainsSubstring("finite"));
  CHECK_THAT(refusal_of([&] { value("5.2", Kind::length_unit); }), ContainsSubstring("needs a unit"));
}

TEST_CASE("Any number and any path survive being written and read back") {
  std::mt19937_64 random(5);
  for (int n = 0; n < 500; ++n) {
    const auto number = std::bit_cast<double>(random());
    if (std::isnormal(number)) CHECK(parse_quantity(exact_text(number), Kind::number, "").value == number);
  }
  const std::u32string letters =
      U"a1 /#:,'\"\\{[&*!-~%\n\t\u00A0\u00E9\u2019\u201C\u2212\u2028\u0085\U0001FA90";
  for (int n = 0; n < 60; ++n) {
    std::u32string path;
    while (path.size() < 8) path += letters[random() % letters.size()];
    const Parameters first = disk_with({"output.directory=" + yaml_scalar(to_utf8(path))});
    CHECK(parse(first.resolved).output.directory == to_utf8(path));
  }
}

TEST_CASE("A table is read as spreadsheets and scripts save it") {
  const std::string csv =
      GENERATE(as<std::string>(), "0.5,2.25\n3,1e-3", "r,sigma\n0.5, 2.25\n\n3, 0.001\n",
               "# r sigma\n 0.5   2.25 # inner\n3\t1.0D-3\n",
               "\xEF\xBB\xBFMy disk, 2024;\r\nRadius;Dichte\r\n0,5;2,25\r\n3;1,0E-03\r\n;\r\n",
               "r\tSigma(r)\n0,5\t2,25\n3\t0,001\n", "\"r\",\"sigma\"\n\"0,5\",\"2,25\"\n\"3\",\"0,001\"\n",
               "sigma,r\n2.25,0.5\n0.001,3\n", ",r,T,sigma\n0,0.5,300,2.25\n1,3,100,0.001\n",
               ";;\n;0.5;2.25\n;3;0.001\n");
  INFO(csv);
  CHECK(numbers_in(csv) == std::vector{0.5, 2.25, 3.0, 0.001});
}

TEST_CASE("A table's header gives its units") {
  const std::string header = GENERATE(as<std::string>(), "r [km],Sigma (kg/m^2)\n", "r_km,sigma_kg_m2\n",
                                      "r,sigma\nkm,kg/m2\n", "r [km],Sigma [kg/m\xB2]\n-,-\n");
  CHECK(numbers_in(header + "2,10\n") == std::vector{2e5, 1.0});
}

TEST_CASE("Units are found wherever scripts and people put them") {
  const std::string header = GENERATE(
      as<std::string>(), "r_km sigma_kgm2\n", "r_km Sigma_kg_per_m2\n", "r_km sigma_SI\n",
      "r [km]  Sigma [kg m^-2]\n", "# col 1: r [km]\n# col 2: Sigma [kg/m2]\n",
      "# Column 0 = radius in km\n# Column 1 = gas (kg m-2)\n", "# 1. r (km)\n# 2. Sigma (kg/m2)\n",
      "# r in km, surface density in kg/m2\n# r = 1 is at 5.2 au\n",
      "# 2 Myr old (run A)\n# col 1: r [km], col 2: Sigma [kg/m2]\n",
      "# r: km\n# Sigma: kg/m2\n# log spaced\n",
      "# %ECSV 1.0\n# ---\n# datatype:\n# - {name: r, unit: km, datatype: float64}\n# - name: Sigma\n"
      "#   unit: kg / m2\n#   datatype: float64\n# meta: !!omap\n# - {by: me}\nr Sigma\n");
  INFO(header);
  CHECK(numbers_in(header + "2 10\n") == std::vector{2e5, 1.0});
}

TEST_CASE("Numbered comments name the columns of a wider table") {
  CHECK(numbers_in("# col 1: Sigma [kg/m2]\n# col 2: T [K]\n# col 3: r [km]\n10 300 2\n") ==
        std::vector{2e5, 1.0});
  CHECK(numbers_in("r_km,Sigma_kgm2,log10 Sigma\n2,10,1\n") == std::vector{2e5, 1.0});
}

TEST_CASE("A column of logarithms is refused") {
  const std::string csv = GENERATE(
      as<std::string>(), "r [au],log10 Sigma [g/cm2]\n1,2\n", "r [au] log10 Sigma [g/cm2]\n1 2\n",
      "r,logSigma\n1,2\n", "ln(r),Sigma\n1,2\n", "r_au,sigma_log10\n1,2\n", "r;log10(Sigma/g cm-2)\n1;2\n",
      "# col 1: r\n# col 2: lg Sigma\n1 2\n", "log_r log_sigma\n1 2\n");
  INFO(csv);
  CHECK_THAT(refusal_of([&] { numbers_in(csv); }), ContainsSubstring("is a logarithm"));
}

TEST_CASE("A malformed table is refused with its line") {
  const auto row = GENERATE(table<std::string, std::string>(
      {{"r,sigma\n1,2\n2,x\n", "disk.csv:3: 'x'"},
       {"r,sigma\n1,NaN\n2,3\n", "disk.csv:2: 'NaN'"},
       {"1,2\n#N/A,3\n", "disk.csv:2: 'N/A'"},
       {"1,2\n3\n", "disk.csv:2: expected 2 columns"},
       {"r,sigma\n0,5,2,25\n", "disk.csv:2: has more than two columns"},
       {"1;1,700\n2;1,200\n", "disk.csv:1: a comma here could mark decimals or thousands"},
       {"r [miles],sigma\n1,2\n", "disk.csv:1: the unit 'miles'"},
       {"r / 5.2 au,sigma\n1,2\n", "disk.csv:1: the unit '5.2 au'"},
       {"r,sigma\n", "no row of two numbers"}}));
  CHECK_THAT(refusal_of([&] { numbers_in(std::get<0>(row)); }), ContainsSubstring(std::get<1>(row)));
}

TEST_CASE("Damaged text is refused as bad input, or resolves to a file that gives the same run") {
  std::mt19937 random(11);
  int accepted = 0;
  for (int n = 0; n < 1500; ++n) {
    const std::string text = mutated(disk_text, random);
    const std::string csv = mutated("Disk;\nr [au];\"sigma\"\n0,5;2,25\n3;1e-3\n", random);
    INFO(text << csv);
    CHECK(refusal_of([&] { numbers_in(csv); }) != "another status");
    const std::string outcome = refusal(text);
    if (outcome != "accepted") {
      CHECK(outcome.starts_with("run.yaml"));
      continue;
    }
    ++accepted;
    const std::string resolved = parse(text).resolved;
    CHECK(parse(resolved).resolved == resolved);
  }
  CHECK(accepted > 20);
}
