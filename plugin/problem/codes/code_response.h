#pragma once

#include "plugin/problem/codes/member_stability.h"
#include "plugin/problem/quantities/response.h"

namespace gusset {

/// The utilizations of members under a design code: for each member, one for each clause.
class CodeResponse : public Response {
public:
  /// Refuses what the code does not cover.
  explicit CodeResponse(const Request &request);

  std::size_t size() const override { return members.size() * n_clauses(); }
  Place place(std::size_t index) const override;
  void evaluate(Analysis &analysis, double *values) override;
  void add_partials(const Analysis &analysis, std::size_t index, double weight,
                    Partials &partials) const override;
  bool is_local() const override { return true; }
  void add_frozen_partials(const Analysis &analysis, std::size_t index, double weight,
                           Partials &partials) const override;

  std::size_t n_clauses() const { return code.clauses.size(); }

  /// One member's calculation in one state.
  struct Calculation {
    /// The member under these forces, with the lengths of one of its own sections.
    SteelMember member(const SectionProperties &own) const;

    unsigned int index; ///< Of the member
    unsigned int state;
    std::shared_ptr<SpanForces> forces;
    std::optional<MemberStability> stability;
    std::optional<Verdicts> verdicts;
  };

  /// Those of a member in all states that it is checked in.
  std::vector<Calculation> calculations(const Analysis &analysis, unsigned int member,
                                        bool keeps_terms,
                                        const std::vector<Calculation> &of_previous = {}) const;

  /// The one that gave a value when it was last evaluated.
  Calculation governing(const Analysis &analysis, std::size_t index) const;

  /// What the code would find of a calculation's member with another section.
  Verdicts check(const Calculation &calculation, SteelMember member,
                 const SectionProperties &section, const Profile &profile,
                 bool keeps_terms = false) const;

  const Code &code;
  std::vector<double> factors;
  const std::vector<unsigned int> members; ///< Ascending

private:
  /// It adds stations where the clauses have their peaks. The forces of a `previous` piece of the
  /// same span serve again.
  Calculation calculate(const Analysis &analysis, unsigned int member, const CheckBasis &basis,
                        unsigned int state, bool keeps_terms, const Calculation *previous) const;

  void add_by_section(const Design &design, const Calculation &calculation, std::size_t index,
                      bool is_frozen, double weight, Partials &partials) const;

  const Stability::Basis &basis_of(const Analysis &analysis) const {
    return analysis.stability.basis(name, loading);
  }

  std::string name;                        ///< Of the code
  std::vector<unsigned char> worst_states; ///< By value: a place among its member's states
  unsigned int loading;
};

} // namespace gusset
