#pragma once

#include "elements/ranks/ranks.h"

namespace gusset {

/// Those of some ranks that run on this one's machine. Making them is collective.
class Neighbours : public Ranks {
public:
  explicit Neighbours(const Ranks &ranks) : Ranks(on_machine(ranks.communicator)) {}
  Neighbours(const Neighbours &) = delete;
  Neighbours &operator=(const Neighbours &) = delete;
  ~Neighbours() { MPI_Comm_free(&communicator); }

private:
  static MPI_Comm on_machine(MPI_Comm all) {
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(all, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    return machine;
  }
};

} // namespace gusset
