#include "plugin/input/models/frame3dd.h"
#include "tests/support/expectations.h"
#include "tests/support/models.h"

#include <regex>

namespace gusset::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

const std::string frame = "Cantilever\n3\n1 0 0 0 0\n2 1 0 0 0\n3 2 0 0 0\n1\n1 1 1 1 1 1 1\n2\n"
                          "1 1 2 1 1 1 0.02 0.02 0.01 1e5 4e4 0 2\n"
                          "2 2 3 1 1 1 0.02 0.02 0.01 1e5 4e4 0 2\n"
                          "0\n0\n1\n1\n-1\n1\n0 0 -1\n2\n2 0 3 0 0 0 0\n3 0 0 4 0 0 0\n"
                          "1\n1 0 6 0\n0\n0\n0\n0\n";
const std::string masses = "1\n0\n1e-9\n0\n1\n1\n3 5 0 0 0\n1\n2 7\n";
const std::string no_animation = "0\n0\n";
const std::string retained = "2\n2 0 1 0 0 0 0\n3 0 1 0 0 0 0\n";
const std::string with_modes = frame + "3\n" + masses + no_animation;

ModelFile read(const std::string &text) {
  return read_frame3dd(TextFile("a.3dd", text));
}

/// Replaces by blanks those ends of lines after the title whose number is no multiple of `n`.
std::string joined(std::string text, unsigned int n) {
  unsigned int line = 0;
  for (char &letter : text)
    if (letter == '\n' && line++ % n != 0)
      letter = ' ';
  return text;
}

TEST(Frame3ddInput, ALineMayHoldSeveralRecordsAndValues) {
  for (const std::string &text :
       {frame + "0\n", with_modes, with_modes + "3\n" + retained + "1 3\n",
        frame + "0\n1\n" + retained, frame + "0\n" + masses + no_animation})
    for (const unsigned int n : {2, 3, 4, 5, 7, 1000}) {
      const ModelFile file = read(joined(text, n));
      EXPECT_EQ(text_of(file.model), text_of(read(text).model)) << joined(text, n);
      EXPECT_THAT(file.warnings, IsEmpty());
    }
}

TEST(Frame3ddInput, WrappedLinesAreReadWithAWarning) {
  for (const std::string &text : {frame + "0\n", with_modes + "3\n" + retained + "1 3\n"})
    for (const unsigned int n : {1, 2, 3, 7}) {
      std::string wrapped = joined(text, 1000);
      unsigned int n_blanks = 0;
      for (char &letter : wrapped)
        if (letter == ' ' && ++n_blanks % n == 0)
          letter = '\n';
      const ModelFile file = read(wrapped);
      EXPECT_EQ(text_of(file.model), text_of(read(text).model)) << wrapped;
      EXPECT_THAT(file.warnings, ElementsAre(HasSubstr("read across its lines")));
    }
}

TEST(Frame3ddInput, ALostNumberIsRefusedHoweverTheLinesAreFilled) {
  const std::regex number("[-0-9][^ \n]*");
  for (const unsigned int n : {2, 3, 4, 5, 7, 1000}) {
    const std::string text = joined(with_modes + "3\n" + retained + "1 3\n", n);
    for (std::sregex_iterator at(text.begin(), text.end(), number), end; at != end; ++at) {
      const std::string damaged = std::string(text).erase(at->position(), at->length());
      EXPECT_THAT([&] { read(damaged); }, throws<InputError>("a.3dd:")) << damaged;
    }
  }
}

TEST(Frame3ddInput, AnErrorNamesTheLineThatMayHaveShiftedTheRest) {
  const std::string stray = std::regex_replace(with_modes, std::regex("0 0 -1"), "0 0 -1 0");
  EXPECT_THAT([&] { read(stray); }, throws<InputError>("or line 17 has a number too many"));
}

TEST(Frame3ddInput, ModesToMatchStandOnAnyLinesWhateverTheMethod) {
  for (const char *method : {"0\n", "1\n", "2\n", "3\n"})
    for (const char *modes : {"1 3\n", "1\n\n3"})
      EXPECT_THAT(read(with_modes + method + retained + modes).model.analysis.matched_modes,
                  ElementsAre(1, 3));
}

TEST(Frame3ddInput, ZeroIsNoModeToMatch) {
  const Model guyan = read(with_modes + "2\n" + retained + "0 0\n").model;
  EXPECT_EQ(guyan.analysis.condensation, Condensation::guyan);
  EXPECT_THAT(guyan.analysis.matched_modes, IsEmpty());
  EXPECT_THAT(text_of(guyan, "a.3dd"), HasSubstr("0 0\t# modes to match"));
  EXPECT_THAT(read(with_modes + "2\n" + retained + "2 0\n").model.analysis.matched_modes,
              ElementsAre(2));
  EXPECT_THAT([] { read(with_modes + "3\n" + retained + "1 0\n"); },
              throws<InputError>("number 2 of the modes to match"));
}

TEST(Frame3ddInput, WithNoModesTheCondensationComesNext) {
  const Model model = read(frame + "0\n1\n1\n2 0 1 0 0 0 0\n0\n").model;
  EXPECT_EQ(model.analysis.condensation, Condensation::static_stiffness);
  ASSERT_EQ(model.retained.size(), 1);
  EXPECT_EQ(model.retained[0].node, 1);
  EXPECT_FALSE(model.analysis.lumped_mass);
  EXPECT_THAT([] { read(frame + "0\n1\n1\n2 0 1 0 0 0\n0\n"); },
              throws<InputError>("a.3dd:30: expected the flag for rz"));
}

TEST(Frame3ddInput, MassesAreKeptWithNoModes) {
  for (const std::string lumped : {"0", "1"})
    for (const std::string &condensation : {std::string(), "2\n" + retained + "1 2\n"}) {
      const ModelFile file =
          read(frame + "0\n1\n" + lumped + masses.substr(3) + no_animation + condensation);
      EXPECT_THAT(file.warnings, IsEmpty());
      EXPECT_EQ(file.model.analysis.lumped_mass, lumped == "1");
      EXPECT_EQ(file.model.masses.at(0).mass, 5);
      EXPECT_EQ(file.model.members[1].extra_mass, 7);
      EXPECT_EQ(file.model.retained.size(), condensation.empty() ? 0 : 2);

      const std::string written = text_of(file.model, "a.3dd");
      EXPECT_THAT(written, testing::ContainsRegex("# number of modes\n\n.\t# condensation"));
      EXPECT_EQ(text_of(read(written).model), text_of(file.model));
    }
}

TEST(Frame3ddInput, AListOfModesToAnimateMayOutliveItsCount) {
  for (const char *animation : {"0\n1 2 3\n4\n1\n", "0\n4 1\n"}) {
    const ModelFile file = read(frame + "3\n" + masses + animation + retained);
    EXPECT_EQ(file.frame3dd.pan, 4);
    EXPECT_EQ(file.model.analysis.condensation, Condensation::static_stiffness);
  }
}

} // namespace
} // namespace gusset::test
