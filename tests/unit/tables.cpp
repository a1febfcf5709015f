// The reader of tables, on those of opacity. parameter_syntax.cpp tries it on those of surface density.
#include "catch.hpp"
#include "parameter_text.hpp"
#include "rapid/parameters/csv.hpp"

using namespace rapid;
using namespace rapid::input;
using namespace rapid::test;

namespace {

std::vector<double> in_cgs(const std::string& csv) {
  const std::vector<Column> columns = opacity_columns();
  const CsvTable table = parse_csv(csv, "kappa.txt", columns);
  std::vector<double> numbers;
  for (const TextRow& row : table.rows) {
    for (std::size_t n = 0; n < row.cells.size(); ++n)
      numbers.push_back(parse_quantity(row.cells[n], columns[table.found[n].column].units, row.place).value);
  }
  return numbers;
}

}  // namespace

TEST_CASE("A table of opacities is read in any form, and converted to cgs") {
  for (const char* csv :
       {"10 2.5\n20 5", "10\t2,5\n20\t5\n", "T;kappa\n10;2,5\n20;5\n",
        "T [K], kappa [m2/kg]\n10,0.25\n20,0.5\n", "# T [K], kappa [m2/kg]\n10 0.25\n20 0.5\n",
        "# T [K]  kappa [m^2 kg^-1]\n10, 0.25\n20, 0.5\n", "T_K,kappa_SI\n10,0.25\n20,0.5\n",
        "T kappa\nK m2/kg\n10 0.25\n20 0.5\n", "# kappa in m2/kg\n10 0.25\n20 0.5\n",
        "$T$ [K];$\\kappa$ [m$^2$ kg$^{-1}$]\n10;0.25\n20;0.5\n", "# Opacity table\n10 2.5\n20 5\n",
        "# Bell Lin (1994)\n10 2.5\n20 5\n", "T kappa(T)\n10 2.5\n20 5\n", ",T,kappa\n0,10,2.5\n1,20,5\n",
        "T,P,kappa\n10,7,2.5\n20,8,5\n", "10, 2.5\n20\t5\n"}) {
    INFO(csv);
    CHECK(in_cgs(csv) == std::vector{10.0, 2.5, 20.0, 5.0});
  }
  for (const char* csv : {"10 1 5\n", "T,Dichte,kappa\n10,1,5\n", "T kappa rho\n10 5 1\n",
                          "T [K] rho [kg/m3] kappa [m2/kg]\n10 1000 0.5\n"}) {
    INFO(csv);
    CHECK(in_cgs(csv) == std::vector{10.0, 1.0, 5.0});
  }
}

TEST_CASE("A table of other quantities or of unknown units is refused") {
  const std::vector<std::pair<std::string, std::string>> faults{
      {"# lambda[um] kappa_abs\n1 2\n", "kappa.txt:1: has a column 'lambda[um]'"},
      {"wavelength,opacity\n1,2\n", "has a column 'wavelength'"},
      {"# wavelength in micron, opacity in cm2/g\n1 2\n", "has a column 'wavelength in micron'"},
      {"# col 1: frequency\n# col 2: kappa\n1 2\n", "has a column 'frequency'"},
      {"T kappa_R kappa_P\n1 2 3\n", "has a column 'kappa_R'"},
      {"T [C],kappa\n1,2\n", "the unit 'C'"},
      {"T,kappa [code]\n1,2\n", "the unit 'code'"},
      {"T,kappa [1/cm]\n1,2\n", "the unit '1/cm'"},
      {"T,log10 kappa\n1,2\n", "is a logarithm"},
      {"logT kappa\n1 2\n", "is a logarithm"},
      {"# all values are in SI\n1 2\n", "speaks of SI units"},
      {"1;2\n3,5\n", "kappa.txt:2: expected 2 columns"},
      {"1 2 3 4\n", "more than 3 columns"}};
  for (const auto& fault : faults) {
    const std::string refused = refusal_of([&] { in_cgs(fault.first); });
    INFO(fault.first << refused);
    CHECK(refused.find(fault.second) != std::string::npos);
  }
  CHECK(refusal_of([] {
          parse_csv("r T\n1 2\n", "disk.csv", surface_density_columns());
        }).find("column 'T'") != std::string::npos);
}

TEST_CASE("A title that begins with a column's name does not swap the columns") {
  CHECK(parse_csv("# Density profile\n1 2\n", "disk.csv", surface_density_columns()).rows[0].cells ==
        Cells{"1", "2"});
}
