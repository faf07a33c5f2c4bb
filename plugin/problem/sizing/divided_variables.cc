#include "plugin/problem/sizing/divided_variables.h"

#include "elements/model/validation.h"
#include "elements/ranks/agreement.h"
#include "elements/ranks/message.h"
#include "optimizer/ranks/divided_problem.h"
#include "plugin/problem/quantities/constraints.h"
#include "plugin/problem/quantities/limit_subdivision.h"

namespace gusset {
namespace {

void check_catalogs(const Variables &variables) {
  const auto listed =
      std::find_if(variables.units.begin(), variables.units.end(),
                   [](const Variables::Unit &unit) { return !unit.rules->catalog.empty(); });
  if (listed != variables.units.end())
    try {
      validate(variables.sized_model(variables.start));
    } catch (const InvalidModel &error) {
      listed->rules->refuse("Catalog", std::string("a catalog lacks a property: ") + error.what());
    }
}

} // namespace

DividedVariables::DividedVariables(const std::shared_ptr<const Model> &model,
                                   const SizingSettings &settings,
                                   const std::vector<NodeMove> &moves, Variables::Stage stage,
                                   const Ranks &ranks)
    : order(ranks, 0) {
  agree(ranks, [&] {
    if (model != nullptr)
      check_catalogs(*(whole = std::make_shared<Variables>(*model, settings, stage)));
  });
  Part::Needs needs{
      needed_lines(settings.limits), !moves.empty(), {}, subdivision_for(settings.limits)};
  if (ranks.size == 1 && moves.empty()) {
    local = whole;
    part.emplace(model, ranks, needs);
    order = Order(ranks, whole->start.size());
    return;
  }

  std::vector<unsigned int> leaders;
  Eigen::VectorXd first_keys; // By member; -1 unless it is the first of a unit with variables
  Eigen::MatrixXd ranges(0, 3);
  double largest_area = 0;
  Eigen::Index n_sizes = 0;
  if (ranks.is_first()) {
    first_keys.setConstant(static_cast<Eigen::Index>(model->members.size()), -1);
    for (const Variables::Unit &unit : whole->units)
      if (unit.n_variables > 0)
        first_keys[leaders.emplace_back(unit.member)] = unit.first_variable;
    n_sizes = whole->start.size();
    ranges.resize(n_sizes + static_cast<Eigen::Index>(moves.size()), 3);
    for (Eigen::Index v = 0; v < ranges.rows(); ++v)
      if (v < n_sizes)
        ranges.row(v) << whole->start[v], whole->lower[v], whole->upper[v];
      else {
        const NodeMove &move = moves[v - n_sizes];
        ranges.row(v) << move.variable_at(move.value), move.variable_at(move.lower),
            move.variable_at(move.upper);
      }
    largest_area = whole->largest_area;
    const auto n_listed =
        std::count_if(whole->units.begin(), whole->units.end(), Variables::is_listed);
    are_divided = ranks.size > 1 && settings.design.varieties.empty() &&
                  optimizer::divides_variables(settings.optimizer, ranges.rows(),
                                               stage == Variables::Stage::discrete ? n_listed : 0);
  }
  message::broadcast(ranks, are_divided, largest_area, n_sizes);

  Eigen::VectorXd own_keys;
  if (are_divided) {
    own_keys = part.emplace(model, ranks, needs).members.scatter(first_keys);
    are_divided = !ranks.any((own_keys(part->members.own_places()).array() < 0).all());
  }
  needs.everywhere = std::move(leaders);
  if (!are_divided)
    own_keys = part.emplace(model, ranks, needs).members.scatter(first_keys);

  const auto made = std::make_shared<Variables>(*part->model, settings, stage, largest_area);
  for (const Variables::Unit &unit : made->units)
    for (unsigned int k = 0; k < unit.n_variables; ++k) {
      order.keys.push_back(static_cast<Order::Key>(own_keys[unit.member]) + k);
      order.owned.push_back(part->members.owned[unit.member]);
    }
  if (!moves.empty())
    add_moves(moves, n_sizes);
  ranges = order.scatter(ranges);
  made->start = ranges.col(0);
  made->lower = ranges.col(1);
  made->upper = ranges.col(2);
  local = made;
}

void DividedVariables::add_moves(const std::vector<NodeMove> &moves, Order::Key first_key) {
  LocalMoves &own = local_moves.emplace();
  own.first_variable = order.size();
  if (order.ranks.is_first())
    own.panels = moved_panels(*part->whole, MovedGeometry(*part->whole, moves));
  message::broadcast(order.ranks, own.panels);

  std::set<unsigned int> needed = MovedGeometry(*part->model, moves).variables();
  for (const MovedPanel &panel : own.panels)
    needed.merge(MovedGeometry(panel.model, moves).variables());
  std::set<Id> own_nodes;
  for (const unsigned int n : part->nodes.own_places(part->model->nodes.size()))
    own_nodes.insert(part->model->nodes[n].id);
  for (unsigned int k = 0; k < moves.size(); ++k)
    if (!are_divided || needed.count(k) > 0) {
      own.moves.push_back(moves[k]);
      order.keys.push_back(first_key + k);
      order.owned.push_back(own_nodes.count(moves[k].nodes[0]) > 0);
    }
}

} // namespace gusset
