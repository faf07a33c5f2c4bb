#include "elements/ranks/agreement.h"
#include "elements/ranks/halo.h"
#include "elements/ranks/message.h"
#include "gusset/model/errors.h"
#include "gusset/sizing/input_error.h"
#include "gusset/sizing/limit.h"
#include "tests/support/expectations.h"

namespace gusset::test {
namespace {

/// Key k belongs to rank k modulo the ranks, and the rank before has it as a ghost.
Order ring(const Ranks &ranks, int n) {
  Order order(ranks, 0);
  for (int key = 0; key < n; ++key)
    if (key % ranks.size == ranks.rank || key % ranks.size == (ranks.rank + 1) % ranks.size) {
      order.keys.push_back(key);
      order.owned.push_back(key % ranks.size == ranks.rank);
    }
  return order;
}

Eigen::VectorXd keys_of(const Order &order) {
  return Eigen::VectorXd::NullaryExpr(static_cast<Eigen::Index>(order.size()), [&](Eigen::Index i) {
    return static_cast<double>(order.keys[i]);
  });
}

TEST(Exchanges, SumsAndMaximaGoTogether) {
  const Ranks ranks(MPI_COMM_WORLD);
  Eigen::Vector3d values(1, ranks.rank, -ranks.rank - 1);
  ranks.reduce(values.data(), 1, 2);
  EXPECT_EQ(values, Eigen::Vector3d(ranks.size, ranks.size - 1, -1));
  EXPECT_EQ(ranks.foremost({{-ranks.rank, std::to_string(ranks.rank)}}),
            std::to_string(ranks.size - 1));
  EXPECT_EQ(ranks.foremost({}), std::nullopt);
}

TEST(Exchanges, GhostsMeetTheirOwners) {
  const Order order = ring(Ranks(MPI_COMM_WORLD), 40);
  const Halo halo(order);
  const Eigen::VectorXd keys = keys_of(order);
  Eigen::VectorXd values = keys;
  halo.sum(values);
  EXPECT_EQ(values, 2 * keys);
  for (Eigen::Index i = 0; i < values.size(); ++i)
    values[i] = order.owned[i] ? -100 : -keys[i];
  halo.max(values);
  EXPECT_EQ(values, -keys);
}

TEST(Exchanges, AStreamKeepsItsOrderOverManyRounds) {
  const Ranks ranks(MPI_COMM_WORLD);
  const Order order = ring(ranks, 3000);
  const std::vector<int> all = order.collect<int>([&](std::size_t place, std::vector<int> &own) {
    own.assign(order.keys[place] % 4 * 1000, static_cast<int>(order.keys[place]));
  });
  EXPECT_EQ(all.size(), ranks.is_first() ? 750 * 6000 : 0);
  EXPECT_TRUE(std::is_sorted(all.begin(), all.end()));
  EXPECT_EQ(order.scatter(order.gather(keys_of(order))), keys_of(order));
}

TEST(Exchanges, AnErrorOnOneRankKeepsItsClassOnAll) {
  const Ranks ranks(MPI_COMM_WORLD);
  const auto on_last = [&](auto error) {
    return [&ranks, error] {
      agree(ranks, [&] {
        if (ranks.rank + 1 == ranks.size)
          throw error;
      });
    };
  };
  EXPECT_THAT(on_last(InputError({"a: b.model", 3}, "bad")),
              throws<InputError>("a: b.model:3: bad"));
  EXPECT_THAT(on_last(InvalidSetting("Limit x", "Upper", "bad")),
              throws<InvalidSetting>("Limit x: bad"));
  EXPECT_THAT(on_last(InvalidModel(ModelPart::nodes, 2, "bad")), throws<InvalidModel>("bad"));
  EXPECT_THAT(on_last(BuckledStructure("bad")), throws<BuckledStructure>("bad"));
  EXPECT_THAT(on_last(std::out_of_range("bad")), throws<std::exception>("bad"));
}

} // namespace
} // namespace gusset::test
