#include "gusset/mechanics/cell_state.h"
#include "gusset/sizing/files.h"
#include "gusset/sizing/model_builder.h"
#include "gusset/sizing/size.h"
#include "plugin/input/forms/form_elements.h"
#include "plugin/input/text/text_file.h"
#include "tests/support/beams.h"
#include "tests/support/expectations.h"
#include "tests/support/program.h"

#include <regex>

namespace gusset::test {
namespace {

std::string example(const std::string &name) {
  return "parameter_files/forms/" + name + ".form";
}

const std::string constants = "E, G, A, Iz, Asy = [Constant('interval') for name in range(5)]\n";

/// Its interior unknowns make it exact.
const std::string timoshenko = constants + R"(
element = MixedElement([FiniteElement('Lagrange', 'interval', d) for d in [1, 3, 2]])
vx, vy, qz = TestFunctions(element)
ux, uy, rz = TrialFunctions(element)
stiffness = (E*A*vx.dx(0)*ux.dx(0) + E*Iz*qz.dx(0)*rz.dx(0) + G*Asy*(vy.dx(0) - qz)*(uy.dx(0) - rz))*dx
)";

/// The same, with the shear force as an unknown.
const std::string mixed_timoshenko = constants + R"(
spaces = [FiniteElement('Lagrange', 'interval', d) for d in [1, 1, 2]]
element = MixedElement([spaces[0], spaces[1], spaces[2], FiniteElement('DG', 'interval', 0)])
vx, vy, qz, W = TestFunctions(element)
ux, uy, rz, V = TrialFunctions(element)
stiffness = (E*A*vx.dx(0)*ux.dx(0) + E*Iz*qz.dx(0)*rz.dx(0)
             + W*(uy.dx(0) - rz) + V*(vy.dx(0) - qz) - V*W/(G*Asy))*dx
)";

/// A cell with seeded releases, loads and motion, whose area has a slope.
class AgainstBuiltIn : public testing::TestWithParam<unsigned int> {
protected:
  AgainstBuiltIn() {
    cell.material = &material;
    cell.settings = &settings;
    cell.length = 3;
    for (Dual &value : motion)
      value = uniform(engine, -0.01, 0.01);
    span.strain = 1e-3;
    span.lines.push_back({0.1, 2.2, {1, 0, 0}, {-2, 0, 0}});
  }

  void bend() {
    const auto chance = [&] { return engine() % 3 == 0; };
    for (const unsigned int end : {0, 1})
      cell.released[end] = {end == 0 && chance(), false, false, chance(), chance(), chance()};
    const double torque = cell.released[0][3] && cell.released[1][3] ? 0 : 0.5;
    span.lines.push_back({0.2, 2.9, {0, 2, 1}, {0, -1, 3}});
    span.points.push_back({1.3, {1, -2, 3, torque, -1, 2}});
    span.curvature = {1e-3, -2e-3};
  }

  template <typename Result>
  void expect_alike(const std::string &built_in, const std::string &path, const Result &result) {
    cell.element = find_element(built_in);
    const auto expected = result();
    cell.element = find_element(form_element(path));
    const auto found = result();
    for (std::size_t i = 0; i < expected.size(); ++i) {
      EXPECT_NEAR(found[i].value, expected[i].value, 1e-13) << i;
      EXPECT_NEAR(found[i].slope, expected[i].slope, 1e-12) << i;
    }
  }

  /// A form's axial force acts on its first-order curve, where the built-in beam bends further.
  PerComponent<Dual> second_order_on_a_cubic(double x) {
    settings.cubic_beams = true;
    const CellState state(cell, section, {}, motion, true);
    const PerComponent<Dual> cubic = CellState(cell, section, {}, motion, false).displacement(x);
    PerComponent<Dual> forces = state.internal_forces(x);
    forces[5] -= state.axial_force * (state.displacement(x)[1] - cubic[1]);
    forces[4] += state.axial_force * (state.displacement(x)[2] - cubic[2]);
    return forces;
  }

  void expect_same_mechanics(const std::string &name) {
    for (const auto action :
         {&Element::elastic_forces, &Element::geometric_forces, &Element::inertia_forces})
      if (action != &Element::inertia_forces || !cell.released[0][3] || !cell.released[1][3])
        expect_alike(name, example(name),
                     [&] { return (cell.element->*action)(cell, section, motion); });
    for (const double x : {0., 0.8, 1.9, 3.}) {
      expect_alike(name, example(name), [&] {
        return CellState(cell, section, loads, motion, false).internal_forces(x);
      });
      expect_alike(name, example(name), [&] { return second_order_on_a_cubic(x); });
    }
  }

  std::mt19937 engine{GetParam()};
  Material material{"m", 2000, 800, 3};
  AnalysisSettings settings;
  const SectionProperties section = shaped("rectangle", {1, 0.6}).properties_at({0.5, 1});
  Cell cell;
  LocalVector motion;
  SpanLoads span;
  CellLoads loads{&span, {0.4, -1, 2}};
};

TEST_P(AgainstBuiltIn, TheTrussMatches) {
  expect_same_mechanics("truss");
}

TEST_P(AgainstBuiltIn, TheBeamMatches) {
  bend();
  cell.planar = GetParam() % 4 == 0;
  expect_same_mechanics("beam");
}

TEST_P(AgainstBuiltIn, CondensedFormsMatchTheTimoshenkoBeam) {
  bend();
  cell.planar = settings.shear_deformation = true;
  const Scratch scratch;
  expect_alike("beam", scratch.write("a.form", timoshenko),
               [&] { return CellState(cell, section, loads, motion, false).end_forces; });
  expect_alike("beam", scratch.write("a.form", timoshenko),
               [&] { return CellState(cell, section, {}, motion, false).displacement(1.1); });
  expect_alike("beam", scratch.write("b.form", mixed_timoshenko),
               [&] { return cell.element->elastic_forces(cell, section, motion); });
}

TEST_P(AgainstBuiltIn, AnyFoundationBalancesTheEndForces) {
  bend();
  const Scratch scratch;
  cell.element = find_element(form_element(scratch.write("a.form", read_bytes(example("beam")) + R"(
stiffness += (9*vy*uy + 7*vz*uz + 2*(vy*rx + qx*uy) + 4*qx*rx
              + 5*vy.dx(0)*uy.dx(0) + 3*vz.dx(0)*uz.dx(0))*sqrt(A)/MeshSize('interval')*dx)")));
  const CellState state(cell, section, loads, motion, false);
  for (unsigned int c = 0; c < 6; ++c) {
    EXPECT_NEAR(state.internal_forces(3)[c].value, state.end_forces[6 + c].value, 1e-12) << c;
    EXPECT_NEAR(state.internal_forces(3)[c].slope, state.end_forces[6 + c].slope, 1e-12) << c;
  }
  const auto moment = [&](Dual area) {
    const SectionProperties own = shaped("rectangle", {1, 0.6}).properties_at(area);
    return CellState(cell, own, loads, motion, true).internal_forces(1.7)[4];
  };
  EXPECT_NEAR(moment({0.5, 1}).slope, (moment(0.5 + 1e-6) - moment(0.5 - 1e-6)).value / 2e-6, 1e-7);
}

INSTANTIATE_TEST_SUITE_P(Seeded, AgainstBuiltIn, testing::Range(0U, 16U));

class FormMembers : public testing::Test, protected Scratch {
protected:
  double optimum(const std::string &problem, const std::string &model) const {
    const Outcome outcome = run({"optimize", "parameter_files/" + problem + ".prm", "--set",
                                 "Model=" + model, "--output", *this / "out"});
    EXPECT_EQ(outcome.errors, "");
    return summary("/objective");
  }

  /// The error of a cantilever of that element.
  std::string refusal(const std::string &element, const std::string &more = "") const {
    const std::string text = text_of(beam(2, clamped + "[nodal loads]\ncase node fy\nc 2 -3\n"));
    const std::string model = std::regex_replace(text, std::regex("beam"), element) + more;
    const Outcome outcome = run({"analyze", write("a.model", model), "--output", *this / "out"});
    EXPECT_EQ(outcome.code, 2) << element;
    return outcome.errors;
  }
};

TEST_F(FormMembers, GiveTheOptimaOfTheBuiltInElements) {
  // Rounding can change the optimizer's path, so optima agree to its tolerance.
  const double tolerance = optimizer::Options().tolerance;
  for (const std::string name : {"bar25", "bar10_frequency"}) {
    const std::string path = std::filesystem::absolute("parameter_files/" + name + ".model");
    Model model = load_model(path);
    for (Member &member : model.members)
      member.element = form_element(example(member.element));
    EXPECT_THAT(optimum(name, write("a.model", text_of(model))),
                near(optimum(name, path), tolerance));
  }

  Model frame = model_of(rich_frame);
  frame.analysis = {};
  for (Node &node : frame.nodes)
    node.radius = 0;
  const SizingSettings settings{
      {},
      {{"yield", "stress", -2e5, 2e5}, {"stable", "buckling factor", 3}, {"tone", "frequency", 2}},
      {},
      {}};
  const SizingResult built_in = size(frame, settings);
  ASSERT_TRUE(built_in.feasible);
  for (Member &member : frame.members)
    member.element = form_element(example(member.element));
  EXPECT_THAT(size(frame, settings).objective, near(built_in.objective, tolerance));
}

TEST_F(FormMembers, ARailMatchesTheEndlessBeamOnAFoundationAndIsSized) {
  const double load = 150e3;
  const double k = 4e7;
  const double beta = std::pow(k / (4 * 2.1e11 * 3e-5), 0.25);
  const Results results = analyze(load_model("parameter_files/rail.model"));
  EXPECT_THAT(results.displacement("wheel", 2)[1], near(-load * beta / (2 * k), 5e-5));
  for (const double x : {0., 0.1, 0.6, 1.37, 3.1}) {
    const PerComponent<double> forces = results.internal_forces("wheel", 2, x);
    const double decay = std::exp(-beta * x);
    EXPECT_NEAR(forces[1], load / 2 * decay * std::cos(beta * x), 5e-5 * load) << x;
    EXPECT_NEAR(forces[5], load / (4 * beta) * decay * (std::cos(beta * x) - std::sin(beta * x)),
                5e-5 * load / (4 * beta))
        << x;
  }

  // The moment goes as the root of the area, so the stress goes as its inverse.
  const double area = 7.5e-3 * load / (4 * beta) / 3.3e-4 / 150e6;
  EXPECT_THAT(optimum("rail", "parameter_files/rail.model"), near(7850 * 24 * area, 1e-4));
  EXPECT_THAT(analyze(load_model(*this / "out/design.model")).area(1), near(area, 1e-4));
  EXPECT_EQ(run({"check-gradients", "parameter_files/rail.prm"}).errors, "");

  const double serial = summary("/objective");
  const Outcome parallel = shell("mpirun --oversubscribe -np 2 $GUSSET optimize "
                                 "parameter_files/rail.prm --output " +
                                 *this / "out");
  EXPECT_THAT(parallel.out, testing::Not(HasSubstr("warning")));
  ASSERT_EQ(parallel.code, 0) << parallel.out;
  EXPECT_THAT(summary("/objective"), near(serial, 1e-7));
}

TEST_F(FormMembers, ASpanOnAFoundationBucklesAndVibratesAsItsClosedFormsSay) {
  Model model = beam(4, simple_span + "[nodal loads]\ncase node fx\nc 2 -1\n"
                                      "[line loads]\ncase member axes wy\nw 1 local -5\n");
  const double k = 3000;
  model.members[0].element = form_element(example("foundation"), {{"k", k}});
  model.analysis.subdivisions = 32;
  const Results results = analyze(model);
  const double wave = pi / 4;
  EXPECT_THAT(results.frequencies(1)[0],
              near(std::sqrt((1000 * std::pow(wave, 4) + k) / 2) / (2 * pi), 1e-6));
  // The foundation makes two half waves the first to buckle.
  EXPECT_THAT(results.buckling_factors("c", 1)[0],
              near(1000 * 4 * wave * wave + k / (4 * wave * wave), 1e-5));
  const double beta = std::pow(k / 4000, 0.25);
  EXPECT_THAT(results.internal_forces("w", 1, 2)[5],
              near(5 / (beta * beta) * std::sinh(2 * beta) * std::sin(2 * beta) /
                       (std::cosh(4 * beta) + std::cos(4 * beta)),
                   1e-5));
}

TEST_F(FormMembers, AFormThatIsNoMemberIsRefusedAtItsLine) {
  const auto planar = [&](const std::string &family, const std::string &integrand) {
    write("a.form", constants + "element = VectorElement('" + family + "', 'interval', 3, 2)\n" +
                        "vx, vy = TestFunctions(element)\nux, uy = TrialFunctions(element)\n" +
                        "stiffness = E*A*vx.dx(0)*ux.dx(0)*dx + " + integrand + "\n");
    return refusal("a.form");
  };
  EXPECT_THAT(planar("Hermite", "vy*uy.dx(0)*dx"),
              HasSubstr("a.form:5: the form 'stiffness' of a member must be symmetric"));
  EXPECT_THAT(planar("Hermite", "vy*uy*ds"), HasSubstr("takes dx only"));
  EXPECT_THAT(planar("Hermite", "vx*ux*dx"), HasSubstr("foundation along its axis"));
  EXPECT_THAT(planar("Hermite", "vy.dx(0, 0, 0)*uy.dx(0, 0, 0)*dx"), HasSubstr("smooth enough"));
  EXPECT_THAT(planar("Lagrange", "vy*uy*dx"), HasSubstr("has no rotations"));
  EXPECT_THAT(planar("Lagrange", "0"), HasSubstr("free to move"));
  EXPECT_THAT(planar("DG", "0"), HasSubstr("continuous part"));
  EXPECT_THAT(refusal(std::filesystem::absolute(example("sheet"))), HasSubstr("named 'stiffness'"));
}

TEST_F(FormMembers, WrittenModelsCanBeMoved) {
  std::filesystem::create_directory(path / "first");
  ASSERT_EQ(run({"optimize", "parameter_files/rail.prm", "--output", *this / "first/out"}).code, 0);
  ASSERT_EQ(run({"convert", *this / "first/out/design.model", *this / "first/copy.model"}).code, 0);
  const double mass = summary("/mass", "first/out");
  std::filesystem::rename(path / "first", path / "second");
  // An analysis into the same folder must not clear away the form that it reads.
  for (const char *model : {"second/out/design.model", "second/copy.model"}) {
    EXPECT_THAT(read(model), testing::Not(HasSubstr(" /")));
    EXPECT_EQ(run({"analyze", *this / model, "--output", *this / "second/out"}).code, 0);
    EXPECT_THAT(summary("/mass", "second/out"), near(mass));
  }
}

TEST_F(FormMembers, AMemberThatItsFormCannotServeIsRefusedAtItsLine) {
  const auto at_member = [](const std::string &cause) {
    return testing::ContainsRegex("a.model:[0-9]+: .*" + cause);
  };
  write("f.form", read_bytes(example("foundation")));
  EXPECT_THAT(refusal("none.form"), at_member("there is no form file"));
  EXPECT_THAT(refusal("f.form"), at_member("add :k=VALUE"));
  EXPECT_THAT(refusal("f.form:k=soft"), at_member("is no constant"));
  EXPECT_THAT(refusal("f.form:k=1:E=2"), at_member("no constant 'E'"));

  write("t.form", timoshenko);
  EXPECT_THAT(refusal("t.form", "[analysis]\nsetting value\nmodes 1\n"), at_member("named 'mass'"));
  EXPECT_THAT(refusal("t.form", "[analysis]\nsetting value\nsecond_order true\n"),
              at_member("named 'geometric'"));
  write("t.form", std::regex_replace(timoshenko, std::regex("Asy"), "Asz"));
  EXPECT_THAT(refusal("t.form"), at_member("needs Asz, which its section lacks"));

  Model frame = model_of(rich_frame);
  frame.members[2].element = form_element(example("foundation"), {{"k", 1}});
  EXPECT_THAT([&] { analyze(frame); }, throws<InvalidModel>("is planar"));
  frame = model_of(rich_frame);
  frame.members[0].element = form_element(example("beam"));
  EXPECT_THAT([&] { analyze(frame); }, throws<InvalidModel>("no radius"));
}

} // namespace
} // namespace gusset::test
