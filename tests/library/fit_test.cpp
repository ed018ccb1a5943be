// Tables of measurements as people save them, and fits to motions that are known in closed form.
#include <gtest/gtest.h>

#include "lab/fit/curve_fit.h"
#include "support/probes.h"

namespace wobble::test {
namespace {

const std::string filmed_spring = spring_mass(25, 0.2, 0.1) + probe("p", "position", "a", "particles = [1]") +
                                  probe("v", "velocity", "a", "particles = [1]");

std::vector<MeasuredCurve> curves_from(const std::string& table, const std::string& scene = filmed_spring) {
  const Model model = start_of(scene_from(scene)).model;
  const DataTable data = parse_data(table, "film.csv");
  return measured_curves(data, match_columns(data, model.probes()), model.probes());
}

// Of 1 kg on 40 N/m and 0.4 N s/m, with an even noise of this standard deviation.
std::string spring_film(double noise, std::uint64_t seed = 0, int rows = 150) {
  Random random(seed, 0, 0);
  const double rate = std::sqrt(40 - 0.04);
  std::string table = "time,p.x\n";
  for (int row = 0; row < rows; ++row) {
    const double t = row / 25.0;
    table += fmt::format("{},{}\n", t,
                         1 + 0.2 * std::exp(-0.2 * t) * (std::cos(rate * t) + 0.2 / rate * std::sin(rate * t)) +
                             std::sqrt(12) * noise * random.centred());
  }
  return table;
}

std::unique_ptr<CurveFit> fitted(const std::string& table, const std::vector<std::string>& keys,
                                 const std::string& scene = filmed_spring) {
  auto fit = std::make_unique<CurveFit>(scene_from(scene), curves_from(table, scene), keys, 1);
  for (double share = 0; fit->step(); share = fit->share_done()) EXPECT_GE(fit->share_done(), share);
  return fit;
}

TEST(Measurements, FilesAsPeopleSaveThemGiveTheSameCurve) {
  const std::array<std::string, 10> tables{
      "time,p.x\n0,1.25\n0.5,-0.5\n",
      "\xEF\xBB\xBFTime;P.X\r\n0;1,25\r\n\r\n;\r\n0,5;-0,5\r\n",
      "mass A\t\t\nt\tx\tnote\n0.000000E0\t1.250000E0\tlet go\n5.000000E-1\t-5.000000E-1\n1.0\t\t\n",
      "\"Time (s)\",\"x (cm)\"\n0,125\n0.5,-50",
      "Spring, on 3 May\n\nZeit in ms;x / mm;\n0;1250;\n500;−500;\n",
      "t,p.x\n\"0\",\"1,25\"\n\"0,5\",\"-0,5\"\n",
      "sep=;\nt;x\n[s];[cm]\n0,5;-50\n0;125\n0,7;NaN\n",
      "Mass;0,2\nframe;t [s];x [m]\r0;0;1,25\r1;0,5;-0,5\r",
      std::string("\xFF\xFEt\0\t\0x\0\n\0"
                  "0\0\t\0"
                  "1\0.\0"
                  "2\0"
                  "5\0\n\0.\0"
                  "5\0\t\0-\0.\0"
                  "5\0",
                  36),
      " time , p.x , T (\xB0"
      "C)\n 0 , +1.25 , 20\n 0.5 , -0.5 , 21\n"};
  for (const std::string& table : tables) {
    const std::vector<MeasuredCurve> curves = curves_from(table);
    ASSERT_EQ(curves.size(), 1) << table;
    EXPECT_EQ(curves[0].channel, "p.x");
    EXPECT_TRUE(curves[0].points == (std::vector<glm::dvec2>{{0, 1.25}, {0.5, -0.5}})) << table;
  }
}

TEST(Measurements, WhatIsAmbiguousOrWrongIsNamed) {
  const std::array<std::array<std::string, 2>, 10> cases{{{"t,x\n0,1\n0,5,1,2\n", "film.csv:3: it has 4 cells"},
                                                          {"t;x\n0;1.200\n0,5;2\n", "film.csv:3: line 2 has a point"},
                                                          {"t;x\n0;1\n\n1;1.200,5\n", "film.csv:4: \"1.200,5\""},
                                                          {"0,1\n1,2\n", "film.csv:1: the numbers need a row above"},
                                                          {"t,x (kg)\n0,1\n", "\"kg\", which cannot be turned into m"},
                                                          {"n,x\n0,1\n", "one column must be the time"},
                                                          {"t,height\n0,1\n", "no column of numbers goes with a probe"},
                                                          {"t,x\n-1,1\n", "film.csv:2: it needs a time"},
                                                          {"t,x,x\n0,1,2\n", "no column of numbers"},
                                                          {"", "no row of numbers"}}};
  for (const auto& [table, words] : cases) {
    try {
      curves_from(table);
      ADD_FAILURE() << table;
    } catch (const InputError& error) {
      EXPECT_NE(std::string(error.what()).find(words), std::string::npos) << error.what();
    }
  }
}

TEST(Fits, FindAFrequencyThatIsManySwingsOff) {
  const auto fit = fitted(spring_film(0), {"body.a.stretch.stiffness", "body.a.stretch.damping"});
  EXPECT_NEAR(fit->keys()[0].value, 40, 0.02);
  EXPECT_NEAR(fit->keys()[1].value, 0.4, 0.002);
  EXPECT_TRUE(fit->warnings().empty());
}

TEST(Fits, TheStandardErrorIsTheScatterOfRepeatedExperiments) {
  constexpr int experiments = 24;
  double squares = 0;
  for (int seed = 0; seed < experiments; ++seed) {
    const FittedKey key =
        fitted(spring_film(0.01, seed, 40), {"body.a.stretch.stiffness", "body.a.stretch.damping"})->keys()[0];
    squares += std::pow((key.value - 40) / key.standard_error, 2) / experiments;
  }
  EXPECT_NEAR(std::sqrt(squares), 1, 0.35);
}

TEST(Fits, SayWhichKeysTheDataDoNotSettle) {
  const auto fit = fitted(spring_film(0.001),
                          {"body.a.stretch.stiffness", "body.a.stretch.damping", "world.damping", "body.a.radius"});
  EXPECT_NEAR(fit->keys()[0].value, 40, 0.1);
  EXPECT_LT(fit->keys()[0].standard_error, 0.1);
  for (std::size_t k = 1; k < 4; ++k) EXPECT_TRUE(std::isinf(fit->keys()[k].standard_error)) << k;
  ASSERT_EQ(fit->warnings().size(), 2);
  EXPECT_TRUE(fit->warnings()[0].starts_with("the readings hardly depend on body.a.radius"));
  EXPECT_TRUE(fit->warnings()[1].starts_with("body.a.stretch.damping and world.damping cannot be told apart"));
}

TEST(Fits, FindGravityAndAThrowFromTwoColumns) {
  std::string table = "t,x,y\n";
  for (int row = 0; row < 30; ++row)
    table += fmt::format("{},{},{}\n", row / 30.0, -2 * row / 30.0, 3 * row / 30.0 - 0.81 * row * row / 900);
  const auto fit = fitted(table, {"world.gravity", "body.a.velocity.x", "body.a.velocity.y"},
                          "[[body]]\nname = 'a'\npositions = [[0, 0, 0]]" + probe("p", "position", "a"));
  EXPECT_NEAR(fit->keys()[0].value, 1.62, 0.002);
  EXPECT_NEAR(fit->keys()[1].value, -2, 0.002);
  EXPECT_NEAR(fit->keys()[2].value, 3, 0.002);
}

TEST(Fits, RefuseKeysThatAreNoNumbers) {
  for (const char* key : {"body.a.pins", "body.a.stifness", "solver.substeps", "world.gravity", "world.damping=1"})
    EXPECT_THROW(fitted(spring_film(0), {key}), InputError) << key;
}

}  // namespace
}  // namespace wobble::test
