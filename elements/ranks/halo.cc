#include "elements/ranks/halo.h"

#include <Epetra_Import.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <Epetra_MultiVector.h>

namespace gusset {
namespace {

using Columns = Eigen::Ref<Eigen::MatrixXd>;

std::vector<int> places_where(const Order &order, bool owned) {
  std::vector<int> places;
  for (int i = 0; i < static_cast<int>(order.size()); ++i)
    if (order.owned[i] == owned)
      places.push_back(i);
  return places;
}

} // namespace

/// Some of a rank's entries, as a map of their keys.
struct Halo::Subset {
  Subset(const Order &order, std::vector<int> some) : places(std::move(some)), map(map_of(order)) {}

  /// Each row of a block becomes a vector of its own.
  Epetra_MultiVector read(const Columns &values, Eigen::Index block) const {
    Epetra_MultiVector vectors(map, static_cast<int>(block * values.cols()), false);
    for (int v = 0; v < vectors.NumVectors(); ++v)
      for (std::size_t i = 0; i < places.size(); ++i)
        vectors[v][i] = values(block * places[i] + v % block, v / block);
    return vectors;
  }

  void write(const Epetra_MultiVector &vectors, Columns &values, Eigen::Index block) const {
    for (int v = 0; v < vectors.NumVectors(); ++v)
      for (std::size_t i = 0; i < places.size(); ++i)
        values(block * places[i] + v % block, v / block) = vectors[v][i];
  }

  std::vector<int> places;
  Epetra_Map map;

private:
  Epetra_Map map_of(const Order &order) const {
    std::vector<int> keys(places.size() + 1);
    for (std::size_t i = 0; i < places.size(); ++i)
      keys[i] = static_cast<int>(order.keys[places[i]]);
    return {-1, static_cast<int>(places.size()), keys.data(), 0,
            Epetra_MpiComm(order.ranks.communicator)};
  }
};

struct Halo::Plan {
  explicit Plan(const Order &order)
      : ghosts(order, places_where(order, false)), lent(order, lent_places(order, ghosts)),
        import(ghosts.map, lent.map) {}

  /// The own entries that other ranks have as ghosts.
  static std::vector<int> lent_places(const Order &order, const Subset &ghosts) {
    const Subset own(order, places_where(order, true));
    const Epetra_Import all(ghosts.map, own.map);
    std::vector<int> places(all.NumExportIDs());
    for (std::size_t k = 0; k < places.size(); ++k)
      places[k] = own.places[all.ExportLIDs()[k]];
    std::sort(places.begin(), places.end());
    places.erase(std::unique(places.begin(), places.end()), places.end());
    return places;
  }

  void to_owners(Columns &values, Eigen::Index block, Epetra_CombineMode mode) const {
    Epetra_MultiVector from = ghosts.read(values, block);
    Epetra_MultiVector to = lent.read(values, block);
    to.Export(from, import, mode);
    lent.write(to, values, block);
    from.PutScalar(0);
    ghosts.write(from, values, block);
  }

  Subset ghosts;
  Subset lent;
  Epetra_Import import;
};

Halo::Halo(const Order &order) {
  if (order.ranks.any(std::find(order.owned.begin(), order.owned.end(), false) !=
                      order.owned.end()))
    plan = std::make_unique<Plan>(order);
}

Halo::~Halo() = default;

void Halo::update(Columns values, Eigen::Index block) const {
  if (plan == nullptr || values.cols() == 0)
    return;
  const Epetra_MultiVector from = plan->lent.read(values, block);
  Epetra_MultiVector to(plan->ghosts.map, from.NumVectors(), false);
  to.Import(from, plan->import, Insert);
  plan->ghosts.write(to, values, block);
}

void Halo::add_to_owners(Columns values, Eigen::Index block) const {
  if (plan != nullptr && values.cols() > 0)
    plan->to_owners(values, block, Add);
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): a Ref is a view, and is written through.
void Halo::sum(Columns values, Eigen::Index block) const {
  add_to_owners(values, block);
  update(values, block);
}

void Halo::max(Columns values) const {
  if (plan != nullptr && values.cols() > 0)
    plan->to_owners(values, 1, Epetra_Max);
  update(values);
}

} // namespace gusset
