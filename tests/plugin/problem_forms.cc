#include "plugin/input/problems/statements.h"
#include "tests/support/expectations.h"
#include "tests/support/program.h"

namespace gusset::test {
namespace {

/// A bar under a force of 12, which a stress of 4 sizes to an area of 3.
class ProblemForms : public testing::Test {
protected:
  Outcome optimize(const std::string &name, const std::string &text) const {
    scratch.write("a.model", "[materials]\nname E\nm 1e5\n[sections]\nname A\ns 1\n"
                             "[nodes]\nid x y\n1 0 0\n2 1 0\n"
                             "[members]\nid from to element material section group\n"
                             "1 1 2 truss m s top_41\n[supports]\nnode ux uy\n1 1 1\n2 0 1\n"
                             "[nodal loads]\ncase node fx\nc 2 12\n");
    return run({"optimize", scratch.write(name, text), "--fresh", "--output", scratch / "out"});
  }

  void expect_area(const std::string &name, const std::string &text, double area) const {
    const Outcome outcome = optimize(name, text);
    ASSERT_EQ(outcome.code, 0) << outcome.errors;
    EXPECT_THAT(scratch.summary("/objective"), near(area, 1e-5)) << text;
  }

  void expect_refusal(const std::string &name, const std::string &text,
                      const std::string &words) const {
    const Outcome outcome = optimize(name, text);
    EXPECT_EQ(outcome.code, 2);
    EXPECT_THAT(outcome.errors, HasSubstr(name + words));
  }

  const Scratch scratch;
};

TEST_F(ProblemForms, JsonIsShortOrFull) {
  const std::string start =
      R"({"Model": "a.model", "Output": {}, "Limit y": {"Quantity": "stress", "Upper": 4.0})";
  expect_area("a.json", start + "}", 3);
  expect_area("a.json", start + R"(, "Limit 1": {"5": {"Quantity": "stress", "Upper": 3}}})", 4);
  expect_area("a.json", start + R"(, "Group top_41": {"Minimum area": "5"}})", 5);
  expect_area("a.json", start + R"(, "Group_20top_5f41": {"Minimum_20area":
                {"value": "6", "default_value": "", "pattern": "0", "actions": "1"}},
                "Optimizer": {"Starts": {"value": "", "default_value": ""}, "Method": ""}})",
              6);
}

TEST_F(ProblemForms, XmlIsShortOrFull) {
  const std::string start = "<?xml version='1.0' encoding='utf-8'?>\n<ParameterHandler>"
                            "<Model>a.model</Model><Limit_20y><Quantity>stress</Quantity>"
                            "<Upper>\n 4\n</Upper></Limit_20y>";
  expect_area("a.xml", start + "</ParameterHandler>", 3);
  expect_area("a.xml",
              start + "<Group_20top_5f41><Minimum_20area><value>5</value><default_value/>"
                      "</Minimum_20area><Variables><value/><default_value/></Variables>"
                      "<Least><alias>Minimum area</alias></Least>"
                      "</Group_20top_5f41></ParameterHandler>",
              5);
}

TEST_F(ProblemForms, ErrorsHaveALineAndACause) {
  expect_refusal("a.json", "{\n\"Design\": {\n\"Minimum aera\": \"\"}}",
                 ":3: unknown parameter 'Minimum aera'; did you mean 'Minimum area'?");
  expect_refusal("a.json", "{\n\"Model\": \"a\",\n}\n", ":3: this is not valid JSON");
  expect_refusal("a.json", "{\"Limit a\": {\n\"Nodes\": [1]}}", ":2: an array is not a value");
  expect_refusal("a.json", "{\"Limit a\": {},\n\"Limit a\": {}}", ":2: this file has a limit");
  expect_refusal("a.json", "{\"Design\": {\n\"a\": {\"b\": 1}}}",
                 ":2: unknown subsection 'Design.a'");
  expect_refusal("a.xml",
                 "<ParameterHandler>\n<Restart>\n<value>x</value></Restart>\n</ParameterHandler>",
                 ":3: Restart: 'x' is not a whole number");
  expect_refusal("a.xml", "<ParameterHandler>\n<Model>\n</ParameterHandler>",
                 ":3: this is not valid XML");
  expect_refusal("a.xml", "\n<Other/>", ":2: expected the element 'ParameterHandler'");
  expect_refusal("a.xml", "<!DOCTYPE a>\n<ParameterHandler/>", ":1: Gusset reads no XML with");
}

TEST(Includes, AreFoundBesideTheFileOrElseFromTheWorkingDirectory) {
  const Scratch scratch;
  const auto model_of = [&](const std::string &path) {
    return read_statements(TextFile(scratch / "a.prm", "include " + path)).at(0).value;
  };
  EXPECT_EQ(model_of("parameter_files/bar10.prm"), "bar10.model");
  create_directory(scratch.path / "parameter_files");
  scratch.write("parameter_files/bar10.prm", "set Model = beside.model");
  EXPECT_EQ(model_of("parameter_files/bar10.prm"), "beside.model");
  EXPECT_THAT([&] { model_of("none.prm"); },
              throws<InputError>("a.prm:1: none.prm: cannot be read"));
}

} // namespace
} // namespace gusset::test
