// The baselines from which `deflection` and `drift` are measured.

#include "gusset/optimization/gradient_check.h"
#include "gusset/sizing/model_builder.h"
#include "gusset/sizing/size.h"
#include "plugin/problem/moves/preparation.h"
#include "plugin/problem/sizing/sizing_problem.h"
#include "tests/support/expectations.h"
#include "tests/support/models.h"

#include <Eigen/Geometry>

namespace gusset::test {
namespace {

constexpr double sag_rigidity = 1000;
constexpr double sag_load = 10;

/// A frame with E I = 1000 about both axes and no weight. The limit watches the group "watched".
class Sagging : public ModelBuilder {
public:
  explicit Sagging(Space space) : ModelBuilder(space), up(space == planar ? 1 : 2) {
    use(Material{"m", 1e5, 4e4});
    use(with_properties(1, 0.01, 0.01, 1e-4));
  }

  /// Adds a watched beam under a uniform load.
  Member &loaded(const Triple &from, const Triple &to, double load = sag_load) {
    Triple down{};
    down[up] = -load;
    model.load_cases = {{"c"}};
    model.line_loads.push_back(
        {0, static_cast<unsigned int>(model.members.size()), true, 0, {}, down, down});
    return add("beam", from, to, "watched");
  }

  /// A Warren truss of panels 2 by 1.5, from x = 0 on, whose lower chord is watched.
  void warren(const std::string &element, unsigned int n_panels) {
    for (double x = 0; x < 2 * n_panels; x += 2) {
      add(element, {x, 0}, {x + 2, 0}, "watched");
      add(element, {x, 0}, {x + 1, 1.5});
      add(element, {x + 1, 1.5}, {x + 2, 0});
      if (x > 0)
        add(element, {x - 1, 1.5}, {x + 1, 1.5}, "top");
    }
  }

  unsigned int up;
};

void pin(Member &member) {
  for (PerComponent<bool> &released : member.released)
    released[4] = released[5] = true;
}

Limit sag_of(const std::string &group) {
  return {"sag", "deflection", {}, 1, {group}};
}

double sag(const Model &model, const std::string &group = "watched") {
  return analyze(model, {sag_of(group)}).assessment().limits.at(0).value;
}

double lowering(const Sagging &frame, const Triple &position) {
  return -analyze(frame.model).displacement("c", frame.ids(frame.at(position))[0])[frame.up];
}

/// w L^4 / 8 E I, over L = 3.
constexpr double tip_ratio = sag_load * 27 / 8 / sag_rigidity;

Sagging girder_with_joists() {
  Sagging floor(ModelBuilder::spatial);
  for (const double x : {0, 3, 6})
    floor.add("beam", {x, 0, 0}, {x + 3, 0, 0}, "watched");
  for (const double x : {3, 6}) {
    pin(floor.add("beam", {x, 0, 0}, {x, 4, 0}));
    floor.support(floor.at({x, 4, 0}), "fixed");
    floor.load("c", floor.at({x, 0, 0}), {0, 0, -1});
  }
  floor.support(floor.at({0, 0, 0}), "ux uy uz rx");
  floor.support(floor.at({9, 0, 0}), "uy uz rx");
  return floor;
}

Sagging two_bays() {
  Sagging beam(ModelBuilder::planar);
  beam.loaded({0, 0}, {6, 0}).span = "main";
  beam.add("beam", {6, 0}, {12, 0}, "watched").span = "main";
  beam.support({0, 1, 2}, "pinned");
  return beam;
}

Sagging outrigger() {
  Sagging arm(ModelBuilder::planar);
  arm.loaded({0, 0}, {3, 0});
  arm.add("beam", {3, 0}, {3, 1});
  arm.support({0}, "fixed");
  return arm;
}

/// Three cantilevers with joists, an edge beam and a railing.
Sagging balcony() {
  Sagging deck(ModelBuilder::spatial);
  for (const double y : {0, 4, 8}) {
    deck.loaded({0, y, 0}, {2, y, 0});
    deck.loaded({2, y, 0}, {3, y, 0});
    deck.add("beam", {3, y, 0}, {3, y, 1});
    deck.support(deck.at({0, y, 0}), "fixed");
    for (const auto &[x, z] : {std::pair(2., 0.), {3, 0}, {3, 1}})
      if (y > 0)
        deck.add("beam", {x, y - 4, z}, {x, y, z});
  }
  return deck;
}

/// Two storeys of two bays that sway, with a cantilever at each floor and a mullion between those.
Sagging sway_frame() {
  Sagging frame(ModelBuilder::planar);
  for (const double y : {3, 6}) {
    for (const double x : {0, 6, 12})
      frame.add("beam", {x, y - 3}, {x, y}, "columns");
    frame.loaded({0, y}, {6, y});
    frame.loaded({6, y}, {12, y}, 2);
    frame.loaded({12, y}, {14, y}).group = "arms";
    frame.load("c", frame.at({0, y}), {8});
  }
  frame.add("truss", {14, 3}, {14, 6});
  frame.support(frame.where([](const Triple &p) { return p[1] == 0; }), "fixed");
  return frame;
}

Sagging roof_truss(const std::string &element) {
  Sagging truss(ModelBuilder::planar);
  truss.warren(element, 8);
  for (Member &member : truss.model.members)
    if (element == "beam")
      pin(member);
  for (double x = 2; x < 16; x += 2)
    truss.load("c", truss.at({x, 0}), {0, -10});
  truss.support(truss.at({0, 0}), "pinned");
  truss.support(truss.at({16, 0}), "uy");
  return truss;
}

Sagging cantilever_truss() {
  Sagging truss(ModelBuilder::planar);
  truss.warren("truss", 4);
  truss.add("truss", {0, 1.5}, {1, 1.5}, "top");
  truss.support(truss.where([](const Triple &p) { return p[0] == 0; }), "pinned");
  truss.load("c", truss.at({8, 0}), {0, -10});
  return truss;
}

double as_given_sag(Model model, const std::string &group = "watched") {
  model.analysis.assumptions = Assumptions::as_given;
  return sag(model, group);
}

TEST(Deflection, OfAGirderIsOverItsWholeLength) {
  EXPECT_THAT(sag(girder_with_joists().model), near(23 * 81 / 648. / sag_rigidity, 1e-3));
  EXPECT_LT(as_given_sag(girder_with_joists().model), 0.5 * sag(girder_with_joists().model));
}

TEST(Deflection, OfAContinuousBeamIsOverEachBay) {
  const double ratio = 0.00915 * sag_load * 216 / sag_rigidity;
  EXPECT_THAT(sag(two_bays().model), near(ratio, 1e-3));
  EXPECT_THAT(as_given_sag(two_bays().model), near(ratio / 2, 1e-3));
}

TEST(Deflection, OfACantileverIsFromItsRootWhateverIsOnItsTip) {
  EXPECT_THAT(sag(outrigger().model), near(tip_ratio));
  EXPECT_THAT(sag(balcony().model), near(tip_ratio, 1e-6));

  // The mullion passes some force from one arm to the other.
  Sagging frame = sway_frame();
  const Results results = analyze(frame.model);
  double worst = 0;
  for (const double y : {3, 6}) {
    const PerComponent<double> root = results.displacement("c", frame.ids(frame.at({12, y}))[0]);
    worst = std::max(worst, std::abs(lowering(frame, {14, y}) + root[1] + 2 * root[5]) / 2);
  }
  EXPECT_THAT(sag(frame.model, "arms"), near(worst, 1e-6));
}

TEST(Deflection, OfAProppedBeamIsFromItsChord) {
  for (const Triple &anchor : {Triple{3, -2}, Triple{3, 2}, Triple{0, 2}}) {
    Sagging arm = outrigger();
    arm.add("truss", {3, 0}, {anchor[0] + 1e-3, anchor[1]});
    arm.support({3}, "pinned");
    EXPECT_THAT(sag(arm.model), near(as_given_sag(arm.model)));
    EXPECT_LT(sag(arm.model), 0.1 * tip_ratio);
  }
}

TEST(Deflection, OfAChordIsThatOfItsTruss) {
  for (const char *element : {"truss", "beam"}) {
    const Sagging truss = roof_truss(element);
    EXPECT_THAT(sag(truss.model), near(lowering(truss, {8, 0}) / 16, 1e-6)) << element;
  }
  // Diagonals that are as steep as columns still bear nothing up.
  Sagging deep = roof_truss("truss");
  for (Node &node : deep.model.nodes)
    node.position[1] *= 6;
  EXPECT_GE(sag(deep.model), (1 - 1e-9) * lowering(deep, {8, 0}) / 16);

  const Sagging arm = cantilever_truss();
  EXPECT_THAT(sag(arm.model), near(lowering(arm, {8, 0}) / 8));
}

TEST(Deflection, OfAnOrdinaryBeamIsFromItsOwnChord) {
  EXPECT_THAT(sag(sway_frame().model), near(as_given_sag(sway_frame().model)));

  // Rafters are no cantilevers, though nothing stands below their ridge.
  Sagging portal(ModelBuilder::planar);
  for (const double x : {0, 12}) {
    portal.add("beam", {x, 0}, {x, 4}, "columns");
    portal.loaded({x, 4}, {6, 5});
    portal.support(portal.at({x, 0}), "pinned");
  }
  for (const char *group : {"watched", "columns"})
    EXPECT_THAT(sag(portal.model, group), near(as_given_sag(portal.model, group))) << group;

  // Short joists in line are not blamed for the sag of the girder between them.
  Sagging floor(ModelBuilder::spatial);
  for (const double sign : {-1, 1}) {
    floor.add("beam", {0, 0, 0}, {6 * sign, 0, 0});
    pin(floor.loaded({0, 0, 0}, {0, 2 * sign, 0}));
  }
  floor.support({1, 2, 3, 4}, "fixed");
  EXPECT_THAT(sag(floor.model), near(5 * sag_load * 8 / 384 / sag_rigidity));
}

// The top chord has no support of its own to say where its bays end.
TEST(Deflection, FindsTheWorstOfAllChordsOfALongRun) {
  constexpr unsigned int n_panels = 90;
  Sagging bridge(ModelBuilder::planar);
  bridge.warren("truss", n_panels);
  for (const double x : {0, 50, 124, 180})
    bridge.support(bridge.at({x, 0}), "pinned");
  for (double x = 2; x < 2 * n_panels; x += 2)
    bridge.load("c", bridge.at({x, 0}), {0, -1});
  const Results results = analyze(bridge.model);
  std::vector<double> heights;
  for (double x = 1; x < 2 * n_panels; x += 2)
    heights.push_back(results.displacement("c", bridge.ids(bridge.at({x, 1.5}))[0])[1]);
  double worst = 0;
  for (unsigned int b = 0; b < n_panels; ++b)
    for (unsigned int a = 0; a < b; ++a)
      for (unsigned int k = a; k < b; ++k) {
        const double chord = heights[a] + (heights[b] - heights[a]) * (k - a) / (b - a);
        worst = std::max(worst, std::abs(heights[k] - chord) / (2 * (b - a)));
      }
  EXPECT_THAT(sag(bridge.model, "top"), near(worst));
}

/// Cuts each beam in two. Its line loads are uniform.
Model cut_at_random(Model model, std::mt19937 &engine) {
  for (unsigned int m = 0, n = model.members.size(); m < n; ++m) {
    if (model.members[m].element != "beam")
      continue;
    const double share = uniform(engine, 0.2, 0.8);
    Node between = model.nodes[model.members[m].nodes[0]];
    between.id = 1000 + m;
    for (unsigned int axis = 0; axis < 3; ++axis)
      between.position[axis] +=
          share * (model.nodes[model.members[m].nodes[1]].position[axis] - between.position[axis]);
    Member second = model.members[m];
    second.id = 1000 + m;
    second.nodes[0] = model.members[m].nodes[1] = model.nodes.size();
    second.released[0] = model.members[m].released[1] = {};
    model.nodes.push_back(between);
    for (LineLoad load : std::vector(model.line_loads))
      if (std::exchange(load.member, model.members.size()) == m)
        model.line_loads.push_back(load);
    model.members.push_back(second);
  }
  return model;
}

/// Adds an unloaded stub to each end of the watched beams: at random, or in line where there is
/// room.
Model with_stubs(Model model, std::mt19937 &engine, bool in_line) {
  const Model given = model;
  for (const Member &member : given.members)
    for (unsigned int end = 0; end < 2 && member.group == "watched" && member.element == "beam" &&
                               !member.released[end][5];
         ++end) {
      Node tip = given.nodes[member.nodes[end]];
      tip.id = 2000 + model.nodes.size();
      for (unsigned int axis = 0; axis < (model.planar ? 2 : 3); ++axis)
        tip.position[axis] +=
            in_line ? 0.1 * (tip.position[axis] - given.nodes[member.nodes[1 - end]].position[axis])
                    : uniform(engine, 0.2, 1);
      const auto is_in_the_way = [&](const Member &other) {
        const auto at = [&](const Node &node) { return Eigen::Vector3d(node.position.data()); };
        const Eigen::Vector3d a = at(given.nodes[other.nodes[0]]) - at(tip);
        const Eigen::Vector3d b = at(given.nodes[other.nodes[1]]) - at(tip);
        return a.normalized().dot(b.normalized()) < -0.999;
      };
      if (std::any_of(given.members.begin(), given.members.end(), is_in_the_way))
        continue;
      model.members.push_back(
          {tip.id, {member.nodes[end], static_cast<unsigned int>(model.nodes.size())}, "beam"});
      model.nodes.push_back(tip);
    }
  return model;
}

/// About z, with its loads and supports.
Model turned_about_z(Model model, double angle) {
  const auto turn = [&](auto &values) {
    Eigen::Vector3d::Map(values.data()) =
        Eigen::AngleAxisd(angle, Eigen::Vector3d::UnitZ()) * Eigen::Vector3d(values.data());
  };
  for (Node &node : model.nodes)
    turn(node.position);
  for (NodalLoad &load : model.nodal_loads)
    turn(load.values);
  for (LineLoad &load : model.line_loads) {
    turn(load.at_start);
    turn(load.at_end);
  }
  for (Support &support : model.supports)
    support.angles[0] = angle * 180 / pi;
  return model;
}

TEST(Deflection, IsTheSameInPiecesWithStubsAndTurned) {
  std::mt19937 engine(7);
  unsigned int k = 0;
  for (const Sagging &frame : {girder_with_joists(), two_bays(), outrigger(), balcony(),
                               sway_frame(), roof_truss("beam"), cantilever_truss()}) {
    SCOPED_TRACE(k++);
    const auto same = near(sag(frame.model), 1e-6);
    EXPECT_THAT(sag(cut_at_random(frame.model, engine)), same);
    EXPECT_THAT(sag(with_stubs(frame.model, engine, false)), same);
    EXPECT_THAT(sag(with_stubs(frame.model, engine, true)), same);
    EXPECT_THAT(sag(turned_about_z(frame.model, uniform(engine, 0, 2 * pi))), same);
  }
}

/// The greatest error of the derivatives of some limits, with every node that has no support
/// moving by itself.
double derivative_error(const Model &given, const std::vector<Limit> &limits) {
  SizingSettings settings;
  settings.limits = limits;
  std::mt19937 engine(3);
  for (unsigned int n = 0; n < given.nodes.size(); ++n)
    if (std::none_of(given.supports.begin(), given.supports.end(),
                     [&](const Support &s) { return s.node == n; })) {
      const Triple direction{uniform(engine, -1, 1), uniform(engine, -1, 1),
                             given.planar ? 0 : uniform(engine, -1, 1)};
      settings.design.moves.push_back(
          {std::to_string(n), {given.nodes[n].id}, {direction}, -0.3, 0.3});
    }
  std::shared_ptr<const Model> model = borrowed(given);
  const Ranks ranks(MPI_COMM_WORLD);
  const std::vector<NodeMove> moves = prepare_moves(model, settings, ranks);
  PhaseClock clock;
  SizingProblem problem(model, settings, Variables::Stage::continuous, ranks, clock, moves);
  const Eigen::VectorXd design =
      problem.start().unaryExpr([&](double x) { return x * uniform(engine, 0.97, 1.03); });
  return optimizer::check_gradients(problem, design).largest_error();
}

TEST(Deflection, HasItsDerivativesAsARunBends) {
  Sagging overhung(ModelBuilder::planar);
  overhung.warren("truss", 6);
  overhung.support({0}, "pinned");
  overhung.support(overhung.at({6, 0}), "uy");
  overhung.load("c", overhung.at({12, 0}), {0, -10});
  const auto error = [](const Sagging &frame, const char *group = "watched") {
    return derivative_error(frame.model, {{"sag", "deflection", {}, 0.01, {group}}});
  };
  unsigned int k = 0;
  for (const Sagging &frame :
       {outrigger(), balcony(), sway_frame(), roof_truss("truss"), cantilever_truss(), overhung}) {
    SCOPED_TRACE(k++);
    EXPECT_LT(error(frame), 1e-5);
  }
  EXPECT_LT(error(sway_frame(), "arms"), 1e-5);
  EXPECT_LT(error(sway_frame(), "columns"), 1e-5);
}

// The top of the post, below a rigid head a, moves by P (H^3 - a^3) / 3 E I.
TEST(Drift, IsThatOfTheNodes) {
  Sagging post(ModelBuilder::planar);
  post.add("beam", {0, 0}, {0, 4}).offsets[1] = {0, -0.8};
  post.support({0}, "fixed");
  post.load("c", {1}, {5});
  Limit drift{"sway", "drift", {}, 0.01};
  drift.components = {"ux"};
  EXPECT_THAT(analyze(post.model, {drift}).assessment().limits.at(0).value,
              near(5 * (64 - 0.512) / 3 / sag_rigidity / 4));
  post.model.members[0].offsets[0] = {0.3, 0.2};
  EXPECT_LT(derivative_error(post.model, {drift}), 1e-6);
}

} // namespace
} // namespace gusset::test
