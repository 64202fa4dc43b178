// The short cuts that numbers take to the spool and to the result.
#include <gmock/gmock.h>
#include <unistd.h>

#include <bit>
#include <numeric>
#include <random>

#include "host/results/compression.hpp"
#include "host/results/netcdf/checksums.hpp"
#include "host/results/netcdf/variable_writer.hpp"
#include "host/run/checkpoint/finished_systems.hpp"

namespace orbitsweep {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;
using testing::Pair;
using Numbers = std::vector<double>;

TEST(Crc32, IsThatOfItsDefinitionInAnyPieces) {
  std::mt19937_64 random(1);
  std::vector<std::byte> bytes;
  std::uint32_t remainder = ~0U;
  while (bytes.size() < 700) {
    const std::size_t cut = random() % (bytes.size() + 1);
    ASSERT_EQ(extend_crc32(extend_crc32(0, std::span(bytes).first(cut)), std::span(bytes).subspan(cut)),
              ~remainder);
    remainder ^= static_cast<std::uint32_t>(bytes.emplace_back(static_cast<std::byte>(random())));
    for (int bit = 0; bit < 8; ++bit) remainder = remainder >> 1U ^ (remainder & 1U) * 0xedb88320;
  }
}

class WrittenFile : public testing::Test {
 protected:
  void TearDown() override { std::filesystem::remove(path); }

  std::filesystem::path path =
      std::filesystem::temp_directory_path() / ("writing-" + std::to_string(getpid()));
  NetcdfFile file = NetcdfFile::create(path);
  std::mt19937_64 random{1};
};

TEST_F(WrittenFile, Fletcher32IsThatOfHdf5) {
  for (const std::size_t size : {1, 2, 3, 511, 512, 513, 16384}) {
    const std::string name = "v" + std::to_string(size);
    file.add_dimension(name + "_place", size);
    file.add_variable(name, NetcdfFile::Type::float64, {name + "_place"});
    // Zeros and ones give the two forms of a sum that the modulus divides.
    for (const std::uint64_t ones : {std::uint64_t{0}, ~std::uint64_t{0}}) {
      for (const std::uint64_t noise : {std::uint64_t{0}, ~std::uint64_t{0}}) {
        Numbers values(size);
        for (double& value : values) value = std::bit_cast<double>(ones | (noise & random()));
        file.write_rows(name, 0, values);
        const std::vector<std::byte> stored =
            netcdf::StoredChunks(path, name).read(std::array{std::size_t{0}});
        ASSERT_EQ(stored.size(), size * sizeof(double) + 4);
        const auto own = std::bit_cast<std::array<std::byte, 4>>(fletcher32(values));
        EXPECT_THAT(std::span(stored).last(4), testing::ElementsAreArray(own)) << size;
      }
    }
  }
}

TEST_F(WrittenFile, AVariableWriterFillsChunksOfAnyShapeAndKind) {
  struct Case {
    std::string name;
    Numbers values;
  };
  std::vector<Case> cases;
  for (const NetcdfFile::Extents& shape :
       {NetcdfFile::Extents{5}, {8195, 2, 3}, {2, 5463, 3}, {2, 2, 16385}}) {
    NetcdfFile::Names dimensions;
    for (const std::size_t size : shape) {
      file.add_dimension(dimensions.emplace_back("d" + std::to_string(random())), size);
    }
    for (int kind = 0; kind < 4; ++kind) {
      Case& added = cases.emplace_back(Case{"v" + std::to_string(cases.size()), {}});
      file.add_variable(added.name, kind % 2 == 0 ? NetcdfFile::Type::float64 : NetcdfFile::Type::int32,
                        dimensions);
      added.values.resize(shape[0] * file.row_size(added.name), 7);
      if (kind < 2) {
        std::iota(added.values.begin(), added.values.end(), 0);
      } else {
        // Some chunks repeat the one before, and some do not.
        file.compress(added.name);
        added.values[added.values.size() * 2 / 3] = 8;
      }
      VariableWriter writer(file, added.name);
      for (std::span rest(added.values); !rest.empty();) {
        const std::size_t width = std::min<std::size_t>(1 + random() % 5, rest.size());
        const std::size_t runs = std::min<std::size_t>(random() % 900, rest.size() / width);
        writer.append(rest.data(), width, runs, width);
        rest = rest.subspan(width * runs);
      }
      EXPECT_THROW(writer.append(added.values.data(), 1), std::logic_error);
      EXPECT_EQ(file.read_rows(added.name), added.values) << added.name;
    }
  }
  file.close();
  const NetcdfFile read = NetcdfFile::open(path);
  for (const Case& each : cases) EXPECT_EQ(read.read_rows(each.name), each.values) << each.name;
}

TEST_F(WrittenFile, ManyLabelsReadBack) {
  NetcdfFile::Names labels;
  while (labels.size() < 16387) labels.push_back("rock_" + std::to_string(labels.size()));
  file.add_labels("body", labels);
  file.close();
  EXPECT_EQ(NetcdfFile::open(path).labels("body"), labels);
}

TEST(SpreadOver, TakesAllOfAFewAndBothEndsOfMany) {
  EXPECT_THAT(spread_over(0, 4), IsEmpty());
  EXPECT_THAT(spread_over(3, 4), ElementsAre(0, 1, 2));
  EXPECT_THAT(spread_over(1000, 4), ElementsAre(0, 236, 618, 999));
}

struct RecordingQueue final : WorkQueue {
  std::vector<ResumePoint> take(std::size_t /*most*/) override { return {}; }
  [[nodiscard]] std::uint64_t waiting() const override { return 0; }
  void write(std::uint64_t offset, std::span<const double> words) override {
    writes.emplace_back(offset, Numbers(words.begin(), words.end()));
  }
  void write_lists(std::uint64_t /*system*/, std::span<const double> /*lists*/) override {}
  void finish(std::uint64_t system) override { finishes.emplace_back(system, writes.size()); }
  void keep(std::span<const ResumePoint> /*points*/) override {}

  std::vector<std::pair<std::uint64_t, Numbers>> writes;
  /// With the number of writes that came before each.
  std::vector<std::pair<std::uint64_t, std::size_t>> finishes;
};

TEST(FinishedSystems, NeighboursGoInOneWriteBeforeTheyCountAsFinished) {
  RecordingQueue queue;
  FinishedSystems finished(queue);
  finished.add(2, 15, Numbers{5});
  finished.add(1, 12, Numbers{3, 4});
  finished.add(0, 10, Numbers{1, 2});
  finished.hand_over_after(1e9);
  EXPECT_THAT(queue.finishes, IsEmpty());
  finished.hand_over();
  finished.hand_over();
  EXPECT_THAT(queue.writes, ElementsAre(Pair(10, Numbers{1, 2, 3, 4}), Pair(15, Numbers{5})));
  EXPECT_THAT(queue.finishes, ElementsAre(Pair(0, 1), Pair(1, 1), Pair(2, 2)));
}

TEST(FinishedSystems, HoldsOnlySoMuch) {
  RecordingQueue queue;
  FinishedSystems finished(queue);
  for (std::uint64_t system = 0; system < 1000; ++system) finished.add(system, 100 * system, Numbers(100));
  EXPECT_GT(queue.finishes.size(), 500);
}

}  // namespace
}  // namespace orbitsweep
