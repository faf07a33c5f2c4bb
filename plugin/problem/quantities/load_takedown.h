#pragma once

#include "elements/model/spans.h"

#include <Eigen/Core>

#include <map>

namespace gusset {

/// What rests on what, as an engineer traces it by hand: from the geometry alone, so that it holds
/// for every design.
///
/// A node is *grounded* if it has a support from below, or a row of columns or hangers to one. It
/// is *firm* if it is grounded, lies in a line between two firm nodes, or has a column or a rigid
/// link to one. All other nodes form parts that rest on firm nodes, as a pitched roof or a balcony
/// does.
class LoadTakedown {
public:
  /// The model is whole, and has plain loads. Both arguments must outlive this.
  LoadTakedown(const Model &model, const Spans &lines);

  /// Whether a member is in a tree that ends in the air: an arm, a post or a stub.
  bool dangles(unsigned int member) const { return is_dangling[member]; }

  /// Whether it dangles with no load on it or beyond it.
  bool is_idle(unsigned int member) const { return dangles(member) && !is_loaded[member]; }

  /// Whether a member that meets a node may hold it, and is not just carried by it.
  bool may_hold(unsigned int member, unsigned int node) const {
    return !dangles(member) || stems[node] == member;
  }

  bool is_tied(unsigned int node) const { return tied[node]; }
  bool is_linked(unsigned int node) const { return links.count(node) > 0; }
  bool is_grounded(unsigned int node) const { return grounded[node]; }
  bool is_firm(unsigned int node) const { return firm[node]; }
  bool is_plumb(unsigned int member) const;

  /// The sum of a a^T over the axes a along which a support holds a node, or about which it does.
  struct Restraint {
    Eigen::Matrix3d fixed = Eigen::Matrix3d::Zero();
    Eigen::Matrix3d held = Eigen::Matrix3d::Zero();    ///< With springs
    Eigen::Matrix3d clamped = Eigen::Matrix3d::Zero(); ///< Against turning, with springs
  };

  /// Null if it has no support.
  const Restraint *restraint(unsigned int node) const;

  /// Whether a node lies further out, in plan, than all that its part rests on.
  bool overhangs(unsigned int node, const Eigen::Vector3d &outwards) const;

  /// The direction of gravity. A model that has none gives that of its greatest load case, or of
  /// the members that are nearly parallel to it.
  const Eigen::Vector3d &down() const { return downwards; }

private:
  void add_restraint(const Support &support);
  void find_dangling();
  void find_down();
  void find_grounded();
  void find_firm();
  void find_parts();

  const Model &model;
  const Spans &lines;
  const std::vector<bool> tied;
  std::multimap<unsigned int, unsigned int> links; ///< The rigid ones, both ways
  std::map<unsigned int, Restraint> restraints;
  std::vector<bool> is_dangling;
  std::vector<bool> is_loaded;
  std::vector<unsigned int> stems; ///< By node: the dangling member from which it hangs
  Eigen::Vector3d downwards = Eigen::Vector3d::Zero();
  std::vector<bool> grounded;
  std::vector<bool> firm;
  std::vector<unsigned int> parts;                         ///< By node: the first of its part
  std::map<unsigned int, std::vector<unsigned int>> rests; ///< By part: its firm neighbours
};

/// A member or a support holds along a direction if it stands off the normal plane by this sine,
/// which is about three degrees.
constexpr double least_stand_off = 0.05;

/// The nodes of a line, from its first end to its second.
std::vector<unsigned int> nodes_along(const Model &model, const Spans &lines, const Span &line);

} // namespace gusset
