#pragma once

#include <Eigen/Core>

#include <cstdint>
#include <unordered_map>
#include <vector>

namespace gusset {

/// Items at points, in cubes of one side, so that those near a point are found at once.
class PointGrid {
public:
  explicit PointGrid(double side) : side(side) {}

  /// The items in the cube of a point.
  std::vector<unsigned int> &at(const Eigen::Vector3d &point) { return cubes[key(corner(point))]; }

  /// Calls `visit(item)` for all that are within `side` of a point, and for some beyond.
  template <typename Visit>
  void for_near(const Eigen::Vector3d &point, const Visit &visit) const {
    const Corner middle = corner(point);
    for (int k = 0; k < 27; ++k)
      if (const auto cube = cubes.find(key(middle + Corner(k % 3 - 1, k / 3 % 3 - 1, k / 9 - 1)));
          cube != cubes.end())
        for (const unsigned int item : cube->second)
          visit(item);
  }

private:
  using Corner = Eigen::Array<std::int64_t, 3, 1>;

  Corner corner(const Eigen::Vector3d &point) const {
    return (point.array() / side).floor().cast<std::int64_t>();
  }

  /// Cubes that are two million apart are one, which costs time alone.
  static std::uint64_t key(const Corner &corner) {
    std::uint64_t bits = 0;
    for (const std::int64_t along : corner)
      bits = bits << 21U | (static_cast<std::uint64_t>(along) & 0x1fffffU);
    return bits;
  }

  double side;
  std::unordered_map<std::uint64_t, std::vector<unsigned int>> cubes;
};

} // namespace gusset
