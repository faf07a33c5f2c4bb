#include "plugin/problem/quantities/strut_buckling.h"

#include "elements/analysis/partials.h"
#include "elements/analysis/struts.h"

namespace gusset {
namespace {

/// Like the modes of the nodes, it watches the inverse of the factor, in the linear state.
class StrutBuckling : public Response {
public:
  explicit StrutBuckling(const Request &request)
      : Response({1 / request.bound.limit, 1, 1 / request.bound.limit}),
        assembler(analysis_of(request).assembler), struts(struts_of(assembler)),
        loading(request.loading) {}

  std::size_t size() const override { return struts.size(); }

  Place place(std::size_t index) const override {
    return {static_cast<int>(assembler.structure.cells[struts[index].cell].member)};
  }

  void evaluate(Analysis &analysis, double *values) override {
    for (std::size_t i = 0; i < struts.size(); ++i)
      values[i] = std::max(0., struts[i].eigenvalue(analysis.model(), state_of(analysis, i)).value);
  }

  void add_partials(const Analysis &analysis, std::size_t index, double weight,
                    Partials &partials) const override {
    add_cell_partials(
        assembler, {loading, struts[index].cell, &assembler.loadings[loading]},
        state_of(analysis, index),
        [&](const CellState &state) {
          return max(0, struts[index].eigenvalue(analysis.model(), state));
        },
        weight, partials);
  }

  bool is_local() const override { return true; }

  void add_frozen_partials(const Analysis &analysis, std::size_t index, double weight,
                           Partials &partials) const override {
    const CellState base = state_of(analysis, index);
    for (const auto &[variable, section] : assembler.design.of(base.cell.member))
      partials.by_variable.push_back(
          {variable,
           weight *
               max(0, struts[index].eigenvalue(analysis.model(), CellState(base, section))).slope});
  }

  double quantity(double mu) const override { return 1 / mu; }

private:
  CellState state_of(const Analysis &analysis, std::size_t index) const {
    return analysis.statics.cell_state(loading, struts[index].cell,
                                       assembler.section(struts[index].cell));
  }

  const Assembler &assembler;
  std::vector<Strut> struts;
  unsigned int loading;
};

} // namespace

std::unique_ptr<Response> watch_struts(const Request &request) {
  return std::make_unique<StrutBuckling>(request);
}

} // namespace gusset
