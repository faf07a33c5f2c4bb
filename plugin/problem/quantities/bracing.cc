#include "plugin/problem/quantities/bracing.h"

#include "elements/numbers/symmetric_eigen.h"
#include "elements/structure/axes.h"

#include <fmt/format.h>

#include <map>

namespace gusset {
namespace {

/// A brace must stand off the line by about three degrees. This is the square of that sine.
constexpr double least_brace = 0.0025;

/// By node: the sum of a a^T over the directions a in which supports hold it. A diaphragm
/// holds it in plan, and a rigid link is taken to do the same.
std::map<unsigned int, Eigen::Matrix3d> supported_directions(const Assembler &assembler) {
  const Model &model = assembler.structure.model;
  std::map<unsigned int, Eigen::Matrix3d> sums;
  for (const auto &[node, tie] : assembler.freedoms.ties)
    if (node < model.nodes.size())
      for (const auto &[tied, share] : tie)
        sums[tied] = Eigen::Vector3d(1, 1, 0).asDiagonal();
  for (const Support &support : model.supports) {
    const Eigen::Matrix3d axes = support_axes(support);
    Eigen::Matrix3d &sum = sums.try_emplace(support.node, Eigen::Matrix3d::Zero()).first->second;
    for (unsigned int axis = 0; axis < (model.planar ? 2U : 3U); ++axis)
      if (support.fixed[axis] || support.springs[axis] > 0)
        sum += axes.row(axis).transpose() * axes.row(axis);
  }
  return sums;
}

unsigned int count_braced(const Spans &spans, unsigned int node, unsigned int member,
                          Eigen::Matrix3d held) {
  for (const unsigned int other : spans.members_at(node))
    if (const Span &span = spans.of(other); !span.free[0] && !span.free[1]) {
      const Eigen::Vector3d direction(spans.direction_from(node, other).data());
      held += direction * direction.transpose();
    }
  const Eigen::Vector3d along(spans.direction_from(node, member).data());
  const Eigen::Matrix3d across = Eigen::Matrix3d::Identity() - along * along.transpose();
  return (SymmetricEigen(across * held * across).values.array() > least_brace).count();
}

/// To take members as one is safe, but far heavier than need be if the model has left out a brace.
std::vector<std::string> review_bare_joints(const Request &request) {
  const Analysis &analysis = analysis_of(request);
  const Structure &structure = analysis.assembler.structure;
  const Model &model = structure.model;
  for (const unsigned int m : request.members)
    for (const unsigned int end : {0, 1})
      if (const Hold &hold = structure.holds[m][end]; hold.is_bare) {
        const Member &member = model.members[m];
        const bool is_answered =
            &structure.spans().of(m) == &structure.spans().of(hold.next) ||
            member.buckling_lengths[0] || member.buckling_lengths[1] ||
            (analysis.stability.runs && analysis.stability.runs->of(m).has_restraints);
        const bool is_kinked =
            &structure.joined_spans().of(m) != &structure.joined_spans().of(hold.next);
        if (!is_answered &&
            (!is_kinked || (model.planar && request.limit.quantity != "member buckling")))
          return {fmt::format("nothing holds node {}, so members {} and {} buckle as one{}; if "
                              "something does, give restraints or Ly and Lz{}",
                              model.nodes[member.nodes[end]].id, member.id,
                              model.members[hold.next].id, is_kinked ? " out of the plane" : "",
                              is_kinked ? "" : ", and else one name in the column span")};
      }
  return {};
}

} // namespace

std::vector<UnbracedJoint> unbraced_joints(const Assembler &assembler,
                                           const std::vector<unsigned int> &members) {
  const Structure &structure = assembler.structure;
  const Model &model = structure.model;
  const Spans &spans = structure.spans();
  const auto supported = supported_directions(assembler);
  std::vector<UnbracedJoint> joints;
  std::vector<bool> listed(model.nodes.size());
  for (const unsigned int m : members)
    for (const unsigned int node : model.members[m].nodes) {
      // A joint of trusses alone is braced, or else it is a mechanism.
      const IndexRange meeting = spans.members_at(node);
      if (listed[node] || std::none_of(meeting.begin(), meeting.end(),
                                       [&](unsigned int other) { return structure.bends(other); }))
        continue;
      const auto *const beyond =
          std::find_if(meeting.begin(), meeting.end(), [&](unsigned int other) {
            return &spans.of(other) != &spans.of(m) && spans.goes_on(m, node, other);
          });
      if (beyond == meeting.end())
        continue;
      const auto support = supported.find(node);
      const unsigned int n_braced = count_braced(
          spans, node, m, support == supported.end() ? Eigen::Matrix3d::Zero() : support->second);
      listed[node] = n_braced < (model.planar ? 1U : 2U);
      if (listed[node])
        joints.push_back({node, {m, *beyond}, n_braced});
    }
  return joints;
}

std::vector<std::string> warn_of(const Model &model, const std::vector<UnbracedJoint> &joints,
                                 const std::string &effect) {
  if (joints.empty())
    return {};
  const UnbracedJoint &first = joints[0];
  return {fmt::format(
      "members {} and {} meet in line at node {}, which is not braced{}{}, yet {}; "
      "if they are one physical member, give them one name in the column span",
      model.members[first.members[0]].id, model.members[first.members[1]].id,
      model.nodes[first.node].id, first.n_braced > 0 ? " both ways" : "",
      joints.size() > 1 ? fmt::format(" (nor are {} more such joints)", joints.size() - 1) : "",
      effect)};
}

// A buckling length that is given, or a factor above one, answers for one unbraced direction.
std::vector<std::string> review_buckling_lengths(const Request &request) {
  const Model &model = request.analysis.model();
  if (model.analysis.assumptions == Assumptions::safe)
    return review_bare_joints(request);
  const auto is_answered = [&](const UnbracedJoint &joint) {
    return std::all_of(joint.members.begin(), joint.members.end(), [&](unsigned int m) {
      const Member &member = model.members[m];
      unsigned int n_open = model.planar ? 1 : 2;
      for (unsigned int axis = model.planar ? 1 : 0; axis < 2; ++axis)
        n_open -= member.buckling_lengths[axis] || member.length_factors[axis] > 1 ? 1 : 0;
      return n_open <= joint.n_braced;
    });
  };
  std::vector<UnbracedJoint> joints =
      unbraced_joints(analysis_of(request).assembler, request.members);
  joints.erase(std::remove_if(joints.begin(), joints.end(), is_answered), joints.end());
  return warn_of(model, joints, "without Ly and Lz each buckles over its own length");
}

} // namespace gusset
