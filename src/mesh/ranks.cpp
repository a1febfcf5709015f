#include "rapid/mesh/ranks.hpp"

namespace rapid {

void exchange_halo(const Ranks& /*ranks*/, const Fields& /*fields*/, int /*depth*/, bool /*periodic*/) {}

void maximum_over_ranks(const Ranks& /*ranks*/, std::vector<double>& /*values*/) {}

void share_annulus_table(const Ranks& /*ranks*/, std::vector<double>& /*table*/, int /*width*/) {}

}  // namespace rapid
