// Utilizations of random frames, which must not hang on how a frame is written down.

#include "elements/structure/axes.h"
#include "gusset/sizing/model_builder.h"
#include "tests/support/expectations.h"
#include "tests/support/steel.h"

#include <Eigen/Geometry>

namespace gusset::test {
namespace {

/// One or two bays and storeys, planar or in space, with a cantilever.
Model random_steel_frame(unsigned int seed) {
  std::mt19937 engine(seed);
  const bool is_planar = seed % 2 == 0;
  const auto place = [&](double along, double across, double up) {
    return is_planar ? Triple{along, up, 0} : Triple{along, across, up};
  };
  const std::vector<Section> columns = load_catalog("HEB");
  const std::vector<Section> beams = load_catalog("IPE");
  ModelBuilder frame(is_planar ? ModelBuilder::planar : ModelBuilder::spatial);
  frame.use(Material{"steel", 210e9, 81e9, 0, 0, 355e6});
  frame.model.load_cases = {{"c"}};
  const auto add_beam = [&](const Triple &from, const Triple &to) {
    frame.use(beams[8 + engine() % 5]);
    frame.add("beam", from, to).y_vector = place(0, 0, 1);
    const Triple load = place(0, 0, -uniform(engine, 2e3, 15e3));
    frame.model.line_loads.push_back(
        {0, static_cast<unsigned int>(frame.model.members.size() - 1), true, 0, {}, load, load});
  };
  const double bay = uniform(engine, 4, 7);
  const double storey = uniform(engine, 3, 4.5);
  const int n_bays = is_planar ? 2 : 1;
  const int n_storeys = 1 + static_cast<int>(engine() % 2);
  for (int k = 1; k <= n_storeys; ++k)
    for (int j = 0; j < (is_planar ? 1 : 2); ++j)
      for (int i = 0; i <= n_bays; ++i) {
        const Triple head = place(i * bay, j * 5, k * storey);
        frame.use(columns[4 + engine() % 4]);
        frame.add("beam", place(i * bay, j * 5, (k - 1) * storey), head).y_vector = {1, 0, 0};
        if (k == 1)
          frame.support(frame.at(place(i * bay, j * 5, 0)), engine() % 2 == 0 ? "fixed" : "pinned");
        if (i > 0)
          add_beam(place((i - 1) * bay, j * 5, k * storey), head);
        if (j > 0)
          add_beam(place(i * bay, 0, k * storey), head);
        const Triple load = place(uniform(engine, -3e3, 3e3), 1e3, -uniform(engine, 3e4, 12e4));
        frame.load("c", frame.at(head), {load[0], load[1], load[2]});
      }
  add_beam(place(0, 0, storey), place(-2, 0, storey));
  return frame.model;
}

/// The second piece of each member runs the other way.
Model cut_in_two(Model model) {
  const unsigned int n = model.members.size();
  for (unsigned int m = 0; m < n; ++m) {
    Member rest = model.members[m];
    Node &cut = model.nodes.emplace_back(Node{1000 + m});
    Eigen::Vector3d::Map(cut.position.data()) =
        vector_of(model.end(rest, 0)) + 0.37 * member_chord(model, rest);
    rest.id += 1000;
    model.members[m].nodes[1] = model.nodes.size() - 1;
    rest.nodes = {rest.nodes[1], model.members[m].nodes[1]};
    model.members.push_back(rest);
  }
  for (LineLoad load : std::vector(model.line_loads)) {
    load.member += n;
    model.line_loads.push_back(load);
  }
  return model;
}

/// One at each node, of which those on the roof go on from the columns.
Model with_idle_stubs(Model model) {
  for (unsigned int node = 0, n = model.nodes.size(); node < n; ++node) {
    Node tip{2000 + node, model.nodes[node].position};
    tip.position[model.planar ? 1 : 2] += 0.7;
    model.nodes.push_back(tip);
    Member stub = model.members[0];
    stub.id = 2000 + node;
    stub.nodes = {node, n + node};
    model.members.push_back(stub);
  }
  return model;
}

Model turned_in_plan(Model model) {
  const Eigen::Matrix3d turn =
      model.planar ? Eigen::Vector3d(-1, 1, -1).asDiagonal().toDenseMatrix()
                   : Eigen::AngleAxisd(0.6, Eigen::Vector3d::UnitZ()).toRotationMatrix();
  const auto apply = [&](double *values) {
    Eigen::Vector3d::Map(values) = turn * Eigen::Vector3d(values);
  };
  for (Node &node : model.nodes)
    apply(node.position.data());
  for (Member &member : model.members)
    apply(member.y_vector.data());
  for (NodalLoad &load : model.nodal_loads)
    apply(load.values.data());
  return model;
}

Model listed_backwards(Model model) {
  std::reverse(model.members.begin(), model.members.end());
  for (Member &member : model.members)
    std::swap(member.nodes[0], member.nodes[1]);
  for (LineLoad &load : model.line_loads)
    load.member = model.members.size() - 1 - load.member;
  return model;
}

Model in_kips_and_inches(Model model) {
  return with_units(std::move(model), 1 / 0.0254, 1 / 4448.2216152605);
}

TEST(SteelInvariance, UtilizationsAreThoseOfTheFrameAlone) {
  for (unsigned int seed = 0; seed < 8; ++seed)
    for (const char *quantity : {"eurocode 3", "aisc 360", "member buckling"}) {
      SCOPED_TRACE(std::string(quantity) + ", seed " + std::to_string(seed));
      const Model model = random_steel_frame(seed);
      const std::vector<double> own = utilizations(model, quantity);
      const auto is_same = testing::Pointwise(testing::DoubleNear(1e-5), own);
      EXPECT_THAT(utilizations(turned_in_plan(model), quantity), is_same);
      EXPECT_THAT(utilizations(in_kips_and_inches(model), quantity), is_same);
      std::vector<double> other = utilizations(listed_backwards(model), quantity);
      EXPECT_THAT(std::vector(other.rbegin(), other.rend()), is_same);
      other = utilizations(with_idle_stubs(model), quantity);
      other.resize(own.size());
      EXPECT_THAT(other, is_same);
      other = utilizations(cut_in_two(model), quantity);
      for (std::size_t m = 0; m < own.size(); ++m)
        EXPECT_NEAR(std::max(other[m], other[m + own.size()]), own[m], 1e-4) << m;
    }
}

} // namespace
} // namespace gusset::test
