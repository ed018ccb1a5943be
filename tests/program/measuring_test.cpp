// The commands that measure.
#include <numbers>

#include "io/data_table.h"
#include "program/program.h"
#include "support/probes.h"

namespace wobble::test {
namespace {

class Measuring : public Program {
 protected:
  Measuring() {
    folder.write("spring.toml", spring_mass(36, 0.2, 1) + probe("=p", "position", "a", "particles = [1]") +
                                    probe("t", "tension", "a", "particles = [0, 1]"));
  }

  std::vector<double> column(const std::string& file, std::string_view name) const {
    const DataTable table = read_data(folder / file);
    const auto found = std::ranges::find(table.columns, name, &DataColumn::name);
    return found != table.columns.end() ? found->values : std::vector<double>();
  }
};

TEST_F(Measuring, RunSettleAndModesWriteTheirTables) {
  ASSERT_EQ(wobble({"run", "spring.toml", "--frames", "2", "--probes", "p.csv"}).status, 0);
  EXPECT_TRUE(folder.read("p.csv").starts_with("frame,time,'=p,'=p.x,'=p.y,'=p.z,t\n0,0,"));
  EXPECT_TRUE(std::isnan(column("p.csv", "t").at(0)));
  EXPECT_NEAR(column("p.csv", "t").at(1), 7.2, 0.1);
  ASSERT_EQ(wobble({"settle", "spring.toml", "--probes", "p.csv", "--snapshot", "rest.wobble"}).status, 0);
  EXPECT_NEAR(column("p.csv", "'=p.x").at(0), 1, 1e-4);
  ASSERT_EQ(wobble({"modes", "rest.wobble", "-o", "m.csv"}).status, 0);
  EXPECT_NEAR(column("m.csv", "frequency").at(0), 3 / std::numbers::pi, 1e-4);
}

TEST_F(Measuring, CompareGivesAResonanceCurve) {
  ASSERT_EQ(wobble({"compare", "lab_resonance", "--vary", "force.drive.frequency=0.8,1.2,2", "--probe", "place.y",
                    "--frames", "1800", "--no-reference", "-o", "r.csv"})
                .status,
            0);
  const std::vector<double> amplitudes = column("r.csv", "place.y:amplitude");
  ASSERT_EQ(amplitudes.size(), 3);
  for (std::size_t k = 0; k < 3; ++k) {
    const double rate = 2 * std::numbers::pi * std::array{0.8, 1.2, 2.0}[k];
    EXPECT_NEAR(amplitudes[k] * std::hypot(30 - 0.5 * rate * rate, 0.5 * rate), 0.5, 0.005);
  }
}

TEST_F(Measuring, FitMatchesColumnsAndLeavesItsDataAlone) {
  std::string film = "Uhr (ms);Ort (cm)\n";
  for (int row = 0; row < 40; ++row)
    film += fmt::format("{};{}\n", 40 * row,
                        100 + 20 * std::exp(-0.02 * row) * (std::cos(0.28 * row) + std::sin(0.28 * row) / 14));
  folder.write("film.csv", film);
  std::vector<std::string> words{"fit", "spring.toml", "--data", "film.csv", "--vary", "body.a.stretch.stiffness"};
  folder.write("spring.toml", spring_mass(36, 0.2, 1) + probe("p", "position", "a", "particles = [1]"));
  EXPECT_EQ(wobble(words).status, 2);
  words.insert(words.end(), {"--column", "Ort=p.x", "-o", "film.csv"});
  EXPECT_EQ(wobble(words).status, 2);
  EXPECT_EQ(folder.read("film.csv"), film);
  words.back() = "fit.csv";
  ASSERT_EQ(wobble(words).status, 0);
  EXPECT_NEAR(column("fit.csv", "value").at(0), 49.25, 0.05);
}

}  // namespace
}  // namespace wobble::test
