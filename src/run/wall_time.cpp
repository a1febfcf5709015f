#include <charconv>
#include <cmath>
#include <map>

#include "rapid/mesh/error.hpp"
#include "rapid/run/command_line.hpp"

namespace rapid {

double parse_wall_time(const std::string& text) {
  // The seconds in each number of a form, in which '#' stands for a number.
  const std::map<std::string, std::vector<double>> forms{{"#", {1}},
                                                         {"#s", {1}},
                                                         {"#m", {60}},
                                                         {"#h", {3600}},
                                                         {"#d", {86400}},
                                                         {"#:#", {60, 1}},
                                                         {"#:#:#", {3600, 60, 1}},
                                                         {"#-#", {86400, 3600}},
                                                         {"#-#:#", {86400, 3600, 60}},
                                                         {"#-#:#:#", {86400, 3600, 60, 1}}};

  std::string form;
  std::vector<double> numbers;
  for (const char *next = text.data(), *end = next + text.size(); next != end;) {
    if (*next >= '0' && *next <= '9') {
      next = std::from_chars(next, end, numbers.emplace_back(NAN), std::chars_format::fixed).ptr;
      form += '#';
    } else {
      form += *next++;
    }
  }
  double seconds = 0;
  if (const auto known = forms.find(form); known != forms.end() && known->second.size() == numbers.size()) {
    for (std::size_t n = 0; n < numbers.size(); ++n) seconds += numbers[n] * known->second[n];
  }
  if (std::isfinite(seconds) && seconds > 0) return seconds;
  throw Error(ExitStatus::bad_input,
              "--wall-time: '" + text + "' is not a length of time such as 23:50:00, 2-12:00:00, 90m or 30s");
}

}  // namespace rapid
