// A boundary that is given as a section: a rule for each field, or a stream through a wall.
#pragma once

#include "rapid/parameters/sections.hpp"

namespace rapid::input {

std::vector<Key> edge_keys();

// Both set the boundary's kind and its Edge. `key` is such as boundaries.r.inner.
void read_edge_section(Reader& in, Parameters& parameters, const std::string& key, Direction direction,
                       Side side);
void read_viscous_outflow(Reader& in, Parameters& parameters, const std::string& key);

}  // namespace rapid::input
