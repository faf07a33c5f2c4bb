// Input that is well formed, and is hardly what was meant.

#include "gusset/sizing/files.h"
#include "gusset/sizing/results.h"
#include "plugin/input/models/model_file.h"
#include "tests/support/beams.h"
#include "tests/support/expectations.h"
#include "tests/support/program.h"

namespace gusset::test {
namespace {

/// A steel beam of 6 m in one member, under `rest`.
class Slips : public testing::Test, protected Scratch {
protected:
  Outcome solve(const std::string &problem, const std::string &rest = snow,
                const char *command = "analyze") const {
    write("a.model", "[materials]\nname E G density\nsteel 210e9 81e9 7850\n"
                     "[sections]\nname shape h b\nplank rectangle 0.1 0.05\n"
                     "[nodes]\nid x y\n1 0 0\n2 6 0\n"
                     "[members]\nid from to element material section\n1 1 2 beam steel plank\n" +
                         simple_span + rest);
    return run(
        {command, write("a.prm", "set Model = a.model\n" + problem), "--output", *this / "out"});
  }

  static std::string limit(const std::string &name, const std::string &quantity,
                           const std::string &settings) {
    return "subsection Limit " + name + "\nset Quantity = " + quantity + '\n' + settings + "end\n";
  }

  Outcome size_from(const std::string &list) const {
    return solve("subsection Design\nset " + list + "\nend\n" + stress, snow, "optimize");
  }

  void expect_refused(const Outcome &outcome, const std::string &words) const {
    EXPECT_EQ(outcome.code, 2) << words;
    EXPECT_THAT(outcome.errors, HasSubstr(words));
  }

  static inline const std::string snow = "[line loads]\ncase member axes wy\nsnow 1 global -1e4\n";
  const std::string stress = limit("yield", "stress", "set Upper = 2e8\n");
};

TEST_F(Slips, ACaseThatNothingUsesOrNoLimitHolds) {
  const std::string two = snow + "snwo 1 global -1\n";
  const std::string combined = "[combinations]\nname case factor\nU1 snow 1\nU2 snow 1.5\n";
  const auto in = [](const std::string &cases) {
    return limit(cases, "stress", "set Upper = 2e8\nset Cases = " + cases + '\n');
  };
  EXPECT_THAT(solve("", two + combined).errors, HasSubstr("'snwo' is in no combination"));
  EXPECT_THAT(solve(in("snow"), two).errors, HasSubstr("holds in the load case 'snwo'"));
  EXPECT_THAT(solve(in("U1"), snow + combined).errors, HasSubstr("holds in the combination 'U2'"));
  EXPECT_EQ(solve(in("U1") + in("U2, snwo"), two + combined).errors, "");
  EXPECT_EQ(solve(in("U1, U2"), two + combined + "[mass sources]\ncase gy\nsnwo -9.81\n").errors,
            "");
}

TEST_F(Slips, NamesThatDifferInLetterCaseOrEncoding) {
  for (const auto &[first, second, cause] :
       {std::tuple{"snow", "Snow", "letter case"},
        {"\u00fcber", "\u00dcber", "letter case"},
        {"\u0441\u043d\u0435\u0433", "\u0421\u043d\u0435\u0433", "letter case"},
        {"gel\u00e9", "gele\u0301", "how an accent"}}) {
    const auto rows = [a = std::string(first), b = std::string(second)](
                          const std::string &header, const std::string &one,
                          const std::string &other) { return header + a + one + b + other; };
    const std::string words = std::string("differ only in ") + cause;
    const auto members = [&](const std::string &column) {
      return rows("[members]\n" + column + " id from to element material section\n",
                  " 2 1 2 beam steel plank\n", " 3 1 2 beam steel plank\n");
    };
    for (const std::string &tables :
         {rows("[nodal loads]\ncase node fx\n", " 2 1\n", " 2 1\n"),
          rows(snow + "[combinations]\nname case factor\n", " snow 1\n", " snow 1\n"),
          rows("[spectra]\nname period acceleration\n", " 0 1\n", " 1 1\n"),
          rows("[diaphragms]\nname node\n", " 1\n", " 2\n"), members("group"), members("span")})
      expect_refused(solve("", tables), words);

    for (const std::string &tables : {rows("[load cases]\ncase gy\n", " -1\n", " -2\n"),
                                      rows(snow + "[sections]\nname A\n", " 1\n", " 2\n"),
                                      rows(snow + "[materials]\nname E\n", " 1\n", " 2\n")}) {
      const Outcome outcome = solve("", tables);
      EXPECT_EQ(outcome.code, 0);
      EXPECT_THAT(outcome.errors, HasSubstr(words));
    }
  }
  expect_refused(solve(limit("a", "stress", "set Upper = 1\nset Cases = gele\u0301\n"),
                       "[nodal loads]\ncase node fx\ngel\u00e9 2 1\n"),
                 "differ only in how an accent");
}

TEST_F(Slips, ABoundOnTheWrongSide) {
  const auto sag = [](const std::string &name, const std::string &bound) {
    return limit(name, "displacement", "set Components = uy\nset " + bound + '\n');
  };
  // 5 w L^4 / 384 EI
  EXPECT_THAT(solve(sag("a", "Upper = 0.024")).errors,
              HasSubstr("reaches -0.1929, which Upper = 0.024 does not hold; add Lower = -0.024"));
  EXPECT_THAT(solve(sag("a", "Upper = -0.024")).errors, HasSubstr("is Lower meant?"));
  EXPECT_THAT(solve(limit("a", "frequency", "set Upper = 5\n")).errors,
              HasSubstr("is Lower meant?"));
  for (const std::string &sound : {sag("a", "Lower = -0.024"), sag("a", "Upper = 0.3"), stress,
                                   sag("a", "Upper = 0.024") + sag("b", "Lower = -1")})
    EXPECT_THAT(solve(sound).errors, testing::Not(HasSubstr("Limit a")));
}

TEST_F(Slips, DecimalCommasInAList) {
  for (const char *list :
       {"Available areas = 1,62, 1,8", "Available areas = 1,5", "Available areas = 1,5,2,5",
        "Available areas = 1.5, 2,5e-3", "Minimum dimensions = h: 0,05", "Proportions = h/b < 2,5"})
    expect_refused(size_from(list), "decimal comma");
  for (const char *list : {"0,001; 0,02", "0.001,0.02", "0.02,1,2", "0,02;"}) {
    ASSERT_EQ(size_from(std::string("Available areas = ") + list).errors, "") << list;
    EXPECT_THAT(std::stod(table("out/members.csv").at(0).at("area")), near(0.02));
  }
}

TEST_F(Slips, ACatalogInOtherUnits) {
  write("mm.csv", "name,shape,h,b\nsmall,rectangle,100,50\nlarge,rectangle,200,50\n");
  write("cm.csv", "name,A,Iz,Sz\nsmall,50,417,83\nlarge,100,3333,333\n");
  write("mixed.csv", "name,shape,h,b,A\nsmall,rectangle,100,50,50\n");
  expect_refused(size_from("Catalog = mm.csv"), "'mm.csv from mm to m'");
  expect_refused(size_from("Catalog = cm.csv"), "not in the model's unit of length");
  expect_refused(size_from("Available areas = 5000, 10000"), "not in the model's unit of length");
  expect_refused(size_from("Catalog = mm.csv in m"), "nothing in this table shows its unit");
  expect_refused(size_from("Catalog = IPE in mm"), "as in 'IPE in m'");
  expect_refused(size_from("Catalog = mixed.csv from mm to m"), "are they in one unit?");
  for (const std::string catalog : {"mm.csv from mm to m", "cm.csv from cm to m"}) {
    ASSERT_EQ(size_from("Catalog = " + catalog).errors, "");
    EXPECT_THAT(std::stod(table("out/members.csv").at(0).at("area")), near(0.01));
  }
}

TEST_F(Slips, ACatalogRowThatIsTakenForAComment) {
  for (const std::string separator : {",", " ", ";", "\t"}) {
    const auto with = [&](const std::string &name) {
      const auto row = [&](const std::string &a, const char *b, const char *c) {
        return a + separator + b + separator + c + '\n';
      };
      write("bars.csv", row("name", "shape", "d") + row(name, "rod", "0.14") +
                            row("big", "rod", "0.2") + "#no row at all\n");
      return size_from("Catalog = bars.csv");
    };
    expect_refused(with("#4"), "bars.csv:2: the row '#4' is taken for a comment");
    EXPECT_THAT(with("#thin").errors,
                HasSubstr("warning: " + *this / "bars.csv:2: the row '#thin'"));
    EXPECT_EQ(with("# 4").errors, "");
    EXPECT_EQ(with("\"#4\"").errors, "");
    EXPECT_EQ(load_model(*this / "out/design.model").sections.at(0).name, "#4");
  }
}

TEST_F(Slips, ACatalogRowThatLacksAProperty) {
  write("tees.csv", "name,A,Iz,Sz\nwhole,0.01,3e-5,3e-4\nrounded,0.001,0.00,1e-5\n");
  expect_refused(size_from("Catalog = tees.csv"), "tees.csv:3: section 'rounded' lacks Iz");
  write("tees.csv", "name,A,Iz,Sz\nwhole,0.01,3e-5,3e-4\nrounded,0.001,1e-6,0\n");
  expect_refused(size_from("Catalog = tees.csv"), "lacks Sz, which the limit 'yield' needs");
}

/// A girder of 8 m along x, from node 1 to node 5.
class MeshedCurve : public testing::Test, protected Scratch {
protected:
  /// `lines` has the curve and the nodes of each of the four.
  std::string girder(const std::string &columns, const std::string &cells, const std::string &rest,
                     const std::vector<std::string> &lines = {"1 1 2", "1 2 3", "1 3 4",
                                                              "1 4 5"}) const {
    std::string mesh = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n5\n1 0 0 0\n2 1 0 0\n"
                       "3 4 0 0\n4 6 0 0\n5 8 0 0\n$EndNodes\n$Elements\n4\n";
    for (std::size_t i = 0; i < lines.size(); ++i)
      mesh += std::to_string(i + 1) + " 1 2 1 " + lines[i] + '\n';
    write("girder.msh", mesh + "$EndElements\n");
    return write("girder.model", stock + "[mesh]\nfile planar\ngirder.msh 1\n[mesh groups]\n" +
                                     "name element material section " + columns +
                                     "\nlines1 beam steel deep " + cells + '\n' + rest + floor +
                                     "lines1 global -1e4\n");
  }

  const std::string stock = "[materials]\nname E density\nsteel 210e9 7850\n[sections]\n"
                            "name shape h b\ndeep rectangle 0.4 0.1\nshallow rectangle 0.2 0.1\n";
  const std::string floor = "[line loads]\ncase member axes wy\nfloor ";
  const std::string walls = clamped + "5 1 1 1\n";
};

TEST_F(MeshedCurve, ActsAsOneMember) {
  for (const auto &[columns, cells] : std::map<std::string, std::string>{
           {"release_from release_to", "pinned pinned"},
           {"krz_from krz_to", "2e7 5e7"},
           {"section_to", "shallow"},
           {"dx_from dx_to dy_from dy_to section_to release_to", "0.3 -0.2 -0.2 0.1 shallow mz"},
           {"dy_from dy_to", "-0.2 -0.2"}}) {
    const Results whole = analyze(model_of(
        stock + "[nodes]\nid x y\n1 0 0\n5 8 0\n[members]\nid from to element material section " +
        columns + "\n1 1 5 beam steel deep " + cells + '\n' + walls + floor + "1 global -1e4\n"));
    for (const std::string &text : {read_bytes(girder(columns, cells, walls)),
                                    read_bytes(girder("span " + columns, "one " + cells, walls))}) {
      const Results meshed = analyze(load_model(write("girder.model", text)));
      for (const unsigned int component : {1, 5})
        EXPECT_NEAR(meshed.reaction("floor", 1)[component], whole.reaction("floor", 1)[component],
                    0.1)
            << columns;
    }
    const Results turned = analyze(load_model(
        girder("span " + columns, "one " + cells, walls, {"1 2 3", "2 2 1", "3 5 4", "3 4 3"})));
    EXPECT_NEAR(turned.reaction("floor", 5)[5], whole.reaction("floor", 5)[5], 0.1) << columns;
  }
}

TEST_F(MeshedCurve, EndsAtASupportUnlessItIsOneSpan) {
  const std::string propped = walls + "3 0 1 0\n";
  const std::string hinges = "release_from release_to";
  EXPECT_THAT(analyze(load_model(girder(hinges, "mz mz", propped))).reaction("floor", 3)[1],
              near(4e4));
  EXPECT_THAT(
      analyze(load_model(girder("span " + hinges, "one mz mz", propped))).reaction("floor", 3)[1],
      near(5e4));
}

TEST_F(MeshedCurve, HasItsMassOnceAndRepeatsNoLoad) {
  EXPECT_THAT(load_model(girder("extra_mass", "80", walls)).members.at(1).extra_mass, near(30));
  const std::string hoist = "[point loads]\ncase member axes position fy\nc lines1 local 1 -1\n";
  EXPECT_THAT([&] { load_model(girder("", "", walls + hoist)); },
              throws<InputError>("repeated on each of the 4 lines"));
}

TEST_F(MeshedCurve, IsNotSizedIntoASaw) {
  const Outcome outcome =
      run({"optimize", girder("section_to", "shallow", walls), "--output", *this / "out", "--set",
           "Limit a/Quantity=stress", "--set", "Limit a/Upper=1e8"});
  EXPECT_EQ(outcome.code, 2);
  EXPECT_THAT(outcome.errors, HasSubstr("'lines1' tapers along a curve"));
}

} // namespace
} // namespace gusset::test
