// The 10-bar cantilever of Schmit and Farshi (1974), in inches, kips and pounds.
#include <deal.II/base/mpi.h>
#include <gusset/frames.h>

#include <iostream>

int main(int argc, char **argv) try {
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv);

  gusset::ModelBuilder truss(gusset::ModelBuilder::planar);
  truss.use(gusset::Material{"aluminium", 1e4, 0, 0.1});
  truss.use(gusset::with_properties(10));
  for (const double x : {0., 360.}) {
    truss.add("truss", {x, 0}, {x + 360, 0});
    truss.add("truss", {x, 360}, {x + 360, 360});
    truss.add("truss", {x, 0}, {x + 360, 360});
    truss.add("truss", {x, 360}, {x + 360, 0});
    truss.add("truss", {x + 360, 0}, {x + 360, 360});
    truss.load("weights", truss.at({x + 360, 0}), {0, -100});
  }
  truss.support(truss.where([](const gusset::Triple &p) { return p[0] == 0; }), "pinned");

  gusset::SizingSettings settings;
  settings.design.all.minimum_area = 0.1;
  settings.limits = {{"yield", "stress", -25, 25}};
  const gusset::SizingResult result = gusset::size(truss.model, settings, [](const auto &step) {
    std::cout << "cycle " << step.cycle << ": " << step.objective << " lb\n";
    return true;
  });

  for (const gusset::Member &bar : truss.model.members)
    std::cout << "bar " << bar.id << ": " << result.design.area(bar.id) << " in^2\n";
  std::cout << "weight: " << result.objective << '\n';
  return result.feasible ? 0 : 1;
} catch (const std::exception &error) {
  std::cerr << error.what() << '\n';
  return 1;
}
