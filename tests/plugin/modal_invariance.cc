// Frequencies and buckling factors belong to a structure, and not to the way in which it is typed.

#include "elements/structure/axes.h"
#include "gusset/sizing/results.h"
#include "tests/support/expectations.h"
#include "tests/support/models.h"

namespace gusset::test {
namespace {

/// A frame of one or two bays in a plane, or of one in space. It has some hinges, weight, and loads
/// that vibrate.
Model random_shed(std::mt19937 &engine, bool planar) {
  const auto between = [&](double low, double high) { return uniform(engine, low, high); };
  Model model;
  model.planar = planar;
  model.materials = {{"m", 2e8, 8e7, 7.8}, {"light", 2e8, 8e7}};
  model.load_cases = {{"dead", {0, -9.8, 0}}};
  model.mass_sources = {{0, 1, {0, -9.8, 0}}};
  const auto add = [&](unsigned int from, unsigned int to, const Triple &y_vector) -> Member & {
    model.sections.push_back({"s" + std::to_string(model.sections.size()),
                              "box",
                              {between(0.1, 0.3), between(0.1, 0.2), 0.006, 0, 0},
                              {}});
    Member &member = model.members.emplace_back(
        Member{static_cast<Id>(model.sections.size()), {from, to}, "beam"});
    member.section = model.sections.size() - 1;
    member.y_vector = planar ? Triple{} : y_vector;
    return member;
  };

  const unsigned int n_columns = planar ? 2 + engine() % 2 : 3;
  for (unsigned int k = 0; k < n_columns; ++k) {
    const double x = 5 * k + between(-1, 1);
    const double z = planar || k != 1 ? 0 : between(3, 5);
    model.nodes.push_back({2 * k + 1, {x, 0, z}});
    model.nodes.push_back({2 * k + 2, {x + between(-0.3, 0.3), between(3, 5), z}});
    const bool is_clamped = k == 0 || !planar || engine() % 2 == 0;
    model.supports.push_back({2 * k, {true, true, !planar, !planar, !planar, is_clamped}});
    add(2 * k, 2 * k + 1, {1, 0, 0});
    model.nodal_loads.push_back({0, 2 * k + 1, {0, -between(0, 30)}});
  }
  for (unsigned int k = 1; k < n_columns; ++k) {
    Member &girder = add(2 * k - 1, 2 * k + 1, {0, 1, 0});
    for (PerComponent<bool> &end : girder.released)
      end[5] = engine() % 2 == 0;
    const unsigned int m = model.members.size() - 1;
    const Triple weight{0, -between(1, 10), 0};
    model.line_loads.push_back({0, m, true, 0, {}, weight, weight});
    model.point_loads.push_back({0, m, true, between(0.1, 0.9) * model.length(girder), {0, -20}});
  }
  return model;
}

Model cut_in_pieces(Model model, std::mt19937 &engine) {
  for (unsigned int m = 0, n = model.members.size(); m < n; ++m) {
    const double share = uniform(engine, 0.2, 0.8);
    const double first_length = share * model.length(model.members[m]);
    Node &middle = model.nodes.emplace_back(Node{100 + m});
    Eigen::Vector3d::Map(middle.position.data()) =
        vector_of(model.end(model.members[m], 0)) + share * member_chord(model, model.members[m]);
    Member second = model.members[m];
    second.id += 100;
    second.nodes[0] = model.members[m].nodes[1] = model.nodes.size() - 1;
    second.released[0] = model.members[m].released[1] = {};
    model.members.push_back(second);
    for (std::size_t i = 0; i < model.line_loads.size(); ++i)
      if (model.line_loads[i].member == m)
        model.line_loads.emplace_back(LineLoad(model.line_loads[i])).member = n + m;
    for (PointLoad &load : model.point_loads)
      if (load.member == m && load.position > first_length) {
        load.member = n + m;
        load.position -= first_length;
      }
  }
  return model;
}

Model with_stub(Model model, std::mt19937 &engine) {
  const Triple head = model.nodes[1].position;
  model.nodes.push_back({99, {head[0] - uniform(engine, 0.2, 1), head[1] + 0.5, head[2]}});
  model.members.push_back({99, {1, static_cast<unsigned int>(model.nodes.size() - 1)}, "beam", 1});
  return model;
}

Model turned_shed(Model model, std::mt19937 &engine) {
  Support turn;
  for (unsigned int k = 0; k < (model.planar ? 1U : 3U); ++k)
    turn.angles[k] = uniform(engine, 0, 360);
  const auto rotate = [&](double *vector) {
    Eigen::Vector3d::Map(vector) = support_axes(turn) * Eigen::Vector3d(vector);
  };
  for (Node &node : model.nodes)
    rotate(node.position.data());
  for (Member &member : model.members)
    rotate(member.y_vector.data());
  for (NodalLoad &load : model.nodal_loads)
    rotate(load.values.data());
  for (PointLoad &load : model.point_loads)
    rotate(load.values.data());
  for (LineLoad &load : model.line_loads) {
    rotate(load.at_start.data());
    rotate(load.at_end.data());
  }
  rotate(model.load_cases[0].gravity.data());
  rotate(model.mass_sources[0].gravity.data());
  return model;
}

/// Both lists run backwards, and so does each member.
Model reversed_shed(Model model, std::mt19937 & /*engine*/) {
  const auto flip = [](unsigned int &index, const auto &list) { index = list.size() - 1 - index; };
  for (PointLoad &load : model.point_loads) {
    load.position = model.length(model.members[load.member]) - load.position;
    flip(load.member, model.members);
  }
  for (LineLoad &load : model.line_loads)
    flip(load.member, model.members);
  for (Member &member : model.members) {
    std::swap(member.nodes[0], member.nodes[1]);
    std::swap(member.released[0], member.released[1]);
    flip(member.nodes[0], model.nodes);
    flip(member.nodes[1], model.nodes);
  }
  for (Support &support : model.supports)
    flip(support.node, model.nodes);
  for (NodalLoad &load : model.nodal_loads)
    flip(load.node, model.nodes);
  std::reverse(model.nodes.begin(), model.nodes.end());
  std::reverse(model.members.begin(), model.members.end());
  return model;
}

Model rescaled_shed(Model model, std::mt19937 &engine) {
  const double length = std::pow(10, uniform(engine, -3, 3));
  return with_units(std::move(model), length, std::pow(10, uniform(engine, -4, 4)));
}

/// Some frequencies and buckling factors, and then the least of each as a limit has it.
std::vector<double> modal_values(const Model &model) {
  const Results results = analyze(model);
  std::vector<double> values = results.frequencies(4);
  for (const double factor : results.buckling_factors("dead", 2))
    values.push_back(factor);
  const Results limited = analyze(model, {{"f", "frequency", 1}, {"b", "buckling factor", 1}});
  for (const LimitReport &limit : limited.assessment().limits)
    values.push_back(limit.value);
  return values;
}

TEST(ModalInvariance, HoldsOverRandomFrames) {
  // Other elements may move a value by the 1% that the given ones may be off. The same elements
  // give the same value.
  const std::array<std::pair<Model (*)(Model, std::mt19937 &), double>, 5> changes{
      {{cut_in_pieces, 1e-2},
       {with_stub, 1e-6},
       {turned_shed, 1e-6},
       {reversed_shed, 1e-6},
       {rescaled_shed, 1e-6}}};
  for (unsigned int seed = 0; seed < 8; ++seed) {
    std::mt19937 engine(seed);
    const Model model = random_shed(engine, seed % 4 != 0);
    const std::vector<double> values = modal_values(model);
    ASSERT_EQ(values.size(), 8);
    for (std::size_t k = 0; k < changes.size(); ++k) {
      const std::vector<double> others = modal_values(changes[k].first(model, engine));
      for (std::size_t i = 0; i < values.size(); ++i)
        EXPECT_THAT(others.at(i), near(values[i], changes[k].second))
            << "seed " << seed << ", change " << k << ", value " << i;
    }

    Model fine = model;
    fine.analysis.subdivisions = 24;
    const std::vector<double> true_values = modal_values(fine);
    for (std::size_t i = 0; i < values.size(); ++i)
      EXPECT_THAT(values[i], near(true_values.at(i), 1e-2)) << "seed " << seed << ", value " << i;
  }
}

} // namespace
} // namespace gusset::test
