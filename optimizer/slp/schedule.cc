#include "optimizer/slp/schedule.h"

namespace gusset::optimizer {
namespace {

/// The widest move limits: with exact rows, with rough ones, and with eigenvalues, whose modes
/// change order within a long step.
constexpr double exact_move = 1;
constexpr double rough_move = 0.4;
constexpr double modal_move = 0.3;

/// Closing shrinks the move limits by the first in each cycle. From the second on, they are closed.
constexpr double closing_factor = 0.6;
constexpr double closed_move = 0.02;
constexpr unsigned int closing_cycles = 20;

/// The objective has levelled off when so many cycles have hardly lowered it. After the second
/// number, "hardly" grows.
constexpr Index level_window = 6;
constexpr double patient_cycles = 20;

/// Problems with more variables than this open with rough rows, for at most so many cycles, while
/// three cycles gain this share.
constexpr Index most_unopened = 100;
constexpr Index longest_opening = 40;
constexpr double opening_gain = 0.003;

/// Among more variables than this, the gain of a step understates what is left to gain.
constexpr double most_undiluted = 100;

} // namespace

Schedule::Schedule(const Run &run, const Point &first)
    : run(run), widest(first.clusters.empty() ? exact_move : modal_move) {}

Index Schedule::opening_length() const {
  if (run.n_variables <= most_unopened)
    return 0;
  const Index window = 3;
  Index k = window;
  while (k < std::min(merits.size(), longest_opening) &&
         merits[k] < (1 - opening_gain) * merits[k - window])
    ++k;
  return k;
}

bool Schedule::is_opening() const {
  const Index length = opening_length();
  return length > 0 && merits.size() <= length && run.cycles_in_start <= longest_opening;
}

bool Schedule::is_closed() const {
  return closing && widest < closed_move;
}

bool Schedule::has_time_to_close() const {
  return run.has_cycles_left(closing_cycles);
}

double Schedule::dilution() const {
  return std::max(1., static_cast<double>(run.n_variables) / most_undiluted);
}

void Schedule::narrow_for_rough_rows() {
  widest = std::min(widest, rough_move);
}

bool Schedule::has_levelled(const Step &step, double violation) const {
  if (merits.size() <=
      std::max(level_window, opening_length() + (step.has_exact_rows ? level_window : 1)))
    return false;
  // Patience wanes as the cycles pass, and sooner where rough rows keep a run from converging.
  const double patience = std::max(patient_cycles, run.options.max_cycles / 15.);
  const double age = run.cycles_in_start / (step.rough_share > 0 ? patience : 2 * patience);
  const double least_gain =
      std::max(5 * run.options.tolerance * std::max(1 / dilution(), std::pow(age, 4)),
               step.rough_share * std::min(violation, run.kkt_tolerance()));
  // With exact rows, a loss only shows that the earlier merit was too good to be true.
  const double gain =
      1 - merits.tail(level_window).minCoeff() / merits[merits.size() - 1 - level_window];
  return (step.rough_share > 0 ? gain : std::abs(gain)) < least_gain;
}

void Schedule::follow(const Step &step, const Point &point, const VectorXd &multipliers) {
  if (step.violation <= unmet_row) {
    merits.conservativeResize(merits.size() + 1);
    merits[merits.size() - 1] =
        point.objective * (1 + run.total(multipliers.cwiseProduct(point.constraints.cwiseMax(0))));
  }
  const unsigned int reserve =
      step.rough_share > 0 ? closing_cycles : std::min(5U, run.options.max_cycles / 4);
  closing = closing || has_levelled(step, point.max_violation) || !run.has_cycles_left(reserve);
  if (closing)
    widest = closing_factor * (step.rough_share > 0 ? widest : std::min(widest, closed_move));
}

void Schedule::save(Checkpoint &checkpoint) const {
  checkpoint["merits"] = merits;
  checkpoint["widest move"] = VectorXd::Constant(1, widest);
  checkpoint["closing"] = VectorXd::Constant(1, closing ? 1 : 0);
}

void Schedule::restore(const Checkpoint &checkpoint) {
  merits = saved_or(checkpoint, "merits", {});
  widest = saved_or(checkpoint, "widest move", VectorXd::Constant(1, widest))[0];
  // A checkpoint of release 0.1.0 shows its closing by the move limit alone.
  closing =
      saved_or(checkpoint, "closing", VectorXd::Constant(1, widest < modal_move ? 1 : 0))[0] > 0;
}

} // namespace gusset::optimizer
