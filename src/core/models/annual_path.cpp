#include "core/models/annual_path.h"

#include <algorithm>
#include <cmath>

#include "core/inference/sampling/proposal_data.h"

namespace surplus {
namespace {

// In standard deviations of the state's proposal.
constexpr double kBendWidth = 2.0;
// In those of the process error.
constexpr double kFloorWidth = 4.0;
constexpr int kMostUnseenYears = 2;
// The proposal ignores priors on the states, so they must be much wider than a process error.
constexpr double kLeastSdlog = 0.4;

int last_step_seen(const Problem& problem) {
  int last = 0;
  for (const Observation& at : problem.observations) {
    if (at.weight > 0.0) last = std::max(last, problem.measures[at.measure].last_step);
  }
  return last;
}

}  // namespace

bool AnnualPath::suits(const Problem& problem) {
  const auto has_latent = [&problem](const auto& entries) {
    return std::any_of(entries.begin(), entries.end(),
                       [&problem](const auto& entry) { return problem.is_latent(entry.first); });
  };
  const auto is_narrow = [&problem](const auto& entry) {
    const auto& [output, prior] = entry;
    return problem.is_latent(output) &&
           (prior.family() != PriorFamily::kLognormal || prior.second() < kLeastSdlog);
  };
  const int last_year_of_catch = problem.steps() - 2;
  return last_year_of_catch - last_step_seen(problem) <= kMostUnseenYears &&
         std::none_of(problem.priors.begin(), problem.priors.end(), is_narrow) &&
         !has_latent(problem.soft_ranges) && !has_latent(problem.constraints);
}

AnnualPath::AnnualPath(const Problem& problem, const Numbers& catches, const Numbers& late,
                       const Numbers& mode)
    : last_(problem.steps() - 1),
      last_seen_(last_step_seen(problem)),
      per_step_(problem.states_per_step),
      years_(problem.steps()),
      views_(problem.measures.size()) {
  int first_seen = last_;
  for (const Measure& span : problem.measures) first_seen = std::min(first_seen, span.first_step);
  for (int t = 0, state = 0; t <= last_; ++t, state += per_step_) {
    Year& year = years_[t];
    year.mode = mode[state];
    year.x_at_mode = std::exp(year.mode);
    if (t <= last_seen_) low_state_ = std::min(low_state_, year.mode - 1.0);
    if (t < first_seen) year.follows_level = 1.0 * t / first_seen;
    year.caught = t < last_ ? catches[t] : 0.0;
    year.log_caught = std::log(year.caught);
  }
  for (std::size_t i = 0; i < views_.size(); ++i) {
    View& view = views_[i];
    view.step = problem.measures[i].first_step;
    view.is_blend = problem.measures[i].last_step > view.step;
    view.late = late[i];
    view.at_mode = years_[view.step].mode;
    if (view.is_blend) blend(view, view.at_mode, years_[view.step + 1].mode);
    if (view.is_blend) view.at_mode = view.seen;
    view.late_at_mode = view.late_seen;
  }
}

void AnnualPath::anchor(const ObservationLikelihood& observations) {
  gather(observations);
  level_at_mode_ = level_;
}

double AnnualPath::energy(const ObservationLikelihood& observations, const double* shocks,
                          Numbers& direct) {
  const double of_process = draw(observations, shocks);
  return std::isfinite(of_process) ? of_process + observe(observations, direct) : kInfinity;
}

void AnnualPath::energy_back(const ObservationLikelihood& observations, const double* shocks,
                             double* in_shocks, Numbers& direct) {
  draw_back(shocks, in_shocks);
  find_needs_back();
  look_ahead_back();
  gather_back(observations, direct);
}

void AnnualPath::seed(Tape& tape) const {
  const auto add = [&tape](const Input& input) { tape.seed(input.taped, input.slope); };
  for (const Input* input : {&initial_, &variance_, &per_k_, &shape_}) add(*input);
  for (const Year& year : years_) add(year.rate);
  for (const View& view : views_) {
    add(view.power);
    add(view.at_k);
  }
}

Numbers AnnualPath::states(const ObservationLikelihood& observations, const double* shocks) {
  draw(observations, shocks);
  Numbers states(years_.size() * per_step_);
  for (std::size_t t = 0; t < years_.size(); ++t) states[t * per_step_] = years_[t].is.state;
  return states;
}

// As in production/curve.h, with a series where the curve is near Fox's or the stock near K.
inline AnnualPath::Growth AnnualPath::growth_at(double z, double x) const {
  const double n = shape_.value() - 1.0;
  const double nz = n * z;
  if (std::abs(nz) < 1e-3) {
    const double per_rate = -z * (1.0 + nz * (1.0 / 2 + nz * (1.0 / 6 + nz * (1.0 / 24))));
    return {z, x, 1.0 - n * per_rate, per_rate, -z * z * (1.0 / 2 + nz * (1.0 / 3 + nz / 8))};
  }
  const double crowding = n == 1.0 ? x : std::exp(nz);
  const double per_n = 1.0 / n;
  const double per_rate = (1.0 - crowding) * per_n;
  return {z, x, crowding, per_rate, -(z * crowding + per_rate) * per_n};
}

inline AnnualPath::Growth AnnualPath::growth_at(double z) const {
  return growth_at(z, std::exp(z));
}

inline double AnnualPath::left_by(const Year& year, const Growth& at) const {
  return at.x * (1.0 + year.rate.value() * at.per_rate) - year.caught * per_k_.value();
}

inline double AnnualPath::slope_of_left(const Year& year, const Growth& at) {
  return at.x * (1.0 + year.rate.value() * (at.per_rate - at.crowding));
}

// Takes the energy's slopes in G and in dG / dz, and returns its slope in z.
inline double AnnualPath::left_back(Year& year, const Growth& at, double in_left, double in_slope) {
  const double rate = year.rate.value();
  const double in_both = in_left + in_slope;
  year.rate.slope += at.x * (in_both * at.per_rate - in_slope * at.crowding);
  shape_.slope += at.x * rate * (in_both * at.in_shape - in_slope * at.z * at.crowding);
  per_k_.slope -= in_left * year.caught;
  return in_both * slope_of_left(year, at) - in_slope * at.x * rate * shape_.value() * at.crowding;
}

// G is concave in x, so Newton's method climbs to the boundary from below. Returns false if no
// stock could give the catch.
bool AnnualPath::find_boundary(Year& year) const {
  Growth& at = year.at_boundary = growth_at(std::min(year.log_caught + log_per_k_, 0.0) - 0.5);
  while (left_by(year, at) > 0.0 || slope_of_left(year, at) < 0.0) at = growth_at(2.0 * at.z);
  for (int iteration = 0; iteration < 50; ++iteration) {
    const double slope = slope_of_left(year, at);
    if (!(slope > 0.0)) return false;
    const double growth = -left_by(year, at) / slope;
    if (growth < 1e-12) return true;
    at = growth_at(at.z + std::log1p(growth));
  }
  return false;
}

void AnnualPath::blend(View& view, double early_state, double late_state) {
  const double late = view.late * std::exp(late_state - early_state);
  view.seen = early_state + std::log(1.0 - view.late + late);
  view.late_seen = late / (1.0 - view.late + late);
}

// A blend counts as if its two states moved together.
void AnnualPath::gather(const ObservationLikelihood& observations) {
  for (Year& year : years_) year.is = year.slope = {};
  double total = 0.0;
  level_precision_ = kReferencePrecision;
  for (int i = 0; i < static_cast<int>(views_.size()); ++i) {
    View& view = views_[i];
    view.pooled = observations.pooled(i);
    const double power = view.power.value();
    const double fitted = power * view.at_mode + view.at_k.value();
    const double precision = power * power * view.pooled.precision;
    const double information = power * (view.pooled.weighted - view.pooled.precision * fitted);
    const auto add = [&](Terms& terms, double share) {
      terms.own_precision += share * precision;
      terms.own_information += share * information;
    };
    add(years_[view.step].is, 1.0 - view.late_at_mode);
    if (view.is_blend) add(years_[view.step + 1].is, view.late_at_mode);
    level_precision_ += precision;
    total += information;
  }
  level_ = total / level_precision_;
}

void AnnualPath::gather_back(const ObservationLikelihood& observations, Numbers& direct) {
  double in_total = 0.0;
  for (const Year& year : years_) in_total += year.follows_level * year.slope.reference;
  in_total /= level_precision_;
  for (int i = 0; i < static_cast<int>(views_.size()); ++i) {
    View& view = views_[i];
    double in_information = in_total;
    double in_precision = -in_total * level_;
    const auto add = [&](const Terms& slope, double share) {
      in_precision += share * slope.own_precision;
      in_information += share * slope.own_information;
    };
    add(years_[view.step].slope, 1.0 - view.late_at_mode);
    if (view.is_blend) add(years_[view.step + 1].slope, view.late_at_mode);
    const auto [precision, weighted] = view.pooled;
    const double power = view.power.value();
    const double fitted = power * view.at_mode + view.at_k.value();
    const double in_fitted = -in_information * power * precision;
    view.at_k.slope += in_fitted;
    view.power.slope += in_fitted * view.at_mode + 2.0 * in_precision * power * precision +
                        in_information * (weighted - precision * fitted);
    observations.add_pooled_gradient(
        i, {power * (in_precision * power - in_information * fitted), in_information * power},
        direct);
  }
}

void AnnualPath::look_ahead() {
  const double rise = std::exp(level_ - level_at_mode_);
  for (int t = last_seen_; t >= 0; --t) {
    Year& year = years_[t];
    Terms& is = year.is;
    const double shift = year.follows_level * (level_ - level_at_mode_);
    is.reference = year.mode + shift;
    const double x = year.follows_level == 1.0 ? year.x_at_mode * rise : std::exp(is.reference);
    year.at_reference = growth_at(is.reference, x);
    double precision = is.own_precision + kReferencePrecision;
    double information = is.own_information - is.own_precision * shift;
    if (t < last_seen_) {
      const Year& next = years_[t + 1];
      const double per_next = 1.0 / next.at_reference.x;
      year.intercept = left_by(year, year.at_reference) * per_next - 1.0;
      year.gain = slope_of_left(year, year.at_reference) * per_next;
      precision += year.gain * year.gain * next.is.precision;
      information += year.gain * (next.is.information - next.is.precision * year.intercept);
    }
    const double share_left = 1.0 / (1.0 + variance_.value() * precision);
    is.variance = share_left * variance_.value();
    is.precision = share_left * precision;
    is.information = share_left * information;
  }
  for (int t = last_seen_ + 1; t <= last_; ++t) years_[t].is.variance = variance_.value();
}

void AnnualPath::look_ahead_back() {
  for (int t = last_seen_ + 1; t <= last_; ++t) variance_.slope += years_[t].slope.variance;
  const double per_variance = 1.0 / variance_.value();
  for (int t = 0; t <= last_seen_; ++t) {
    Year& year = years_[t];
    const Terms& is = year.is;
    Terms& slope = year.slope;
    const double share_left = is.variance * per_variance;
    const double in_log_share = slope.variance * is.variance + slope.precision * is.precision +
                                slope.information * is.information;
    variance_.slope += slope.variance * share_left - in_log_share * is.precision;
    const double in_precision = slope.precision * share_left - in_log_share * is.variance;
    const double in_information = slope.information * share_left;
    slope.own_precision = in_precision - in_information * (is.reference - year.mode);
    slope.own_information = in_information;
    slope.reference -= in_information * is.own_precision;
    if (t == last_seen_) break;
    Year& next = years_[t + 1];
    const double in_intercept = -in_information * year.gain * next.is.precision;
    const double in_gain =
        2.0 * in_precision * year.gain * next.is.precision +
        in_information * (next.is.information - next.is.precision * year.intercept);
    next.slope.precision +=
        year.gain * (in_precision * year.gain - in_information * year.intercept);
    next.slope.information += in_information * year.gain;
    next.slope.reference -= in_intercept * (year.intercept + 1.0) + in_gain * year.gain;
    const double per_next = 1.0 / next.at_reference.x;
    slope.reference +=
        left_back(year, year.at_reference, in_intercept * per_next, in_gain * per_next);
  }
}

void AnnualPath::find_needs() {
  at_low_ = growth_at(low_state_);
  for (int t = last_ - 1; t >= 0; --t) {
    Year& year = years_[t];
    year.discount = 1.0 / (1.0 + year.rate.value() * at_low_.per_rate);
    year.is.need = (years_[t + 1].is.need + year.caught * per_k_.value()) * year.discount;
  }
}

void AnnualPath::find_needs_back() {
  for (int t = 0; t < last_; ++t) {
    Year& year = years_[t];
    if (year.slope.need == 0.0) continue;
    const double in_total = year.slope.need * year.discount;
    years_[t + 1].slope.need += in_total;
    per_k_.slope += in_total * year.caught;
    year.rate.slope -= in_total * year.is.need * at_low_.per_rate;
    shape_.slope -= in_total * year.is.need * year.rate.value() * at_low_.in_shape;
  }
}

// Within a width of the boundary, a state's distance from it falls off exponentially.
double AnnualPath::draw(const ObservationLikelihood& observations, const double* shocks) {
  gather(observations);
  look_ahead();
  find_needs();
  log_per_k_ = std::log(per_k_.value());
  const double variance = variance_.value();
  floor_width_ = kFloorWidth * std::sqrt(variance);
  double squares = 0.0;
  double log_bends = 0.0;
  LogOfProduct<double> shares;
  const double per_variance = 1.0 / variance;
  double mean = initial_.value();
  for (int t = 0; t <= last_; ++t) {
    Year& year = years_[t];
    Terms& is = year.is;
    year.mean = mean;
    year.sd = std::sqrt(is.variance);
    year.guide = mean;
    year.shortfall = 0.0;
    if (t > 0 && years_[t - 1].left < is.need) {
      year.shortfall = (std::log(is.need) - mean) / floor_width_;
      year.guide += floor_width_ * (year.shortfall + std::expm1(-year.shortfall));
    }
    is.state = year.guide + year.sd * shocks[t] +
               variance * (is.information - is.precision * (year.guide - is.reference));
    year.clearance = 1.0;
    const double width = kBendWidth * year.sd;
    // A stock below K grows, so the boundary is below a catch that is.
    const double log_removal = year.log_caught + log_per_k_;
    if (is.state - width < log_removal || log_removal > 0.0) {
      if (!find_boundary(year)) return kInfinity;
      year.clearance = (is.state - year.at_boundary.z) / width;
    }
    if (year.clearance < 1.0) {
      is.state = year.at_boundary.z + width * std::exp(year.clearance - 1.0);
      log_bends += year.clearance - 1.0;
    }
    squares += (is.state - mean) * (is.state - mean);
    shares.multiply(is.variance * per_variance);
    if (t == last_) break;
    year.at_state = growth_at(is.state);
    year.left = left_by(year, year.at_state);
    if (!(year.left > 0.0)) return kInfinity;
    mean = std::log(year.left);
  }
  return 0.5 * (squares * per_variance - shares.total()) - log_bends;
}

void AnnualPath::draw_back(const double* shocks, double* in_shocks) {
  const double variance = variance_.value();
  const double per_variance = 1.0 / variance;
  double in_mean = 0.0;
  for (int t = last_; t >= 0; --t) {
    Year& year = years_[t];
    const Terms& is = year.is;
    Terms& slope = year.slope;
    const double scaled_error = (is.state - year.mean) * per_variance;
    double in_state = slope.state + scaled_error;
    if (t < last_) in_state += left_back(year, year.at_state, in_mean * (1.0 / year.left), 0.0);
    double in_log_sd = -1.0;
    if (year.clearance < 1.0) {
      const double in_gap = in_state * (is.state - year.at_boundary.z);
      const double in_unbent = (in_gap - 1.0) / (kBendWidth * year.sd);
      in_log_sd += in_gap - (in_gap - 1.0) * year.clearance;
      // The boundary moves so that G stays 0.
      left_back(year, year.at_boundary,
                (in_unbent - in_state) / slope_of_left(year, year.at_boundary), 0.0);
      in_state = in_unbent;
    }
    in_shocks[t] = in_state * year.sd;
    slope.variance = 0.5 * (in_log_sd + in_shocks[t] * shocks[t]) / is.variance;
    const double departure = year.guide - is.reference;
    variance_.slope += 0.5 * (per_variance - scaled_error * scaled_error) +
                       in_state * (is.information - is.precision * departure);
    slope.information = in_state * variance;
    slope.precision = -slope.information * departure;
    slope.reference = slope.information * is.precision;
    const double in_guide = in_state * (1.0 - variance * is.precision);
    in_mean = in_guide - scaled_error;
    if (year.shortfall == 0.0) continue;
    const double in_log_need = -in_guide * std::expm1(-year.shortfall);
    in_mean -= in_log_need;
    slope.need = in_log_need / is.need;
    variance_.slope +=
        0.5 * per_variance *
        (in_guide * (year.guide - year.mean) - in_log_need * year.shortfall * floor_width_);
  }
  initial_.slope = in_mean;
}

// The misfit, and at once its slopes.
double AnnualPath::observe(const ObservationLikelihood& observations, Numbers& direct) {
  double total = observations.normaliser();
  for (int i = 0; i < static_cast<int>(views_.size()); ++i) {
    View& view = views_[i];
    view.seen = years_[view.step].is.state;
    if (view.is_blend) blend(view, view.seen, years_[view.step + 1].is.state);
    const double signal = view.power.value() * view.seen + view.at_k.value();
    const Tangent misfit = observations.misfit_and_gradient(i, signal, direct);
    total += misfit.value;
    view.at_k.slope = misfit.slope;
    view.power.slope = misfit.slope * view.seen;
    const double in_seen = misfit.slope * view.power.value();
    years_[view.step].slope.state += in_seen * (1.0 - view.late_seen);
    if (view.is_blend) years_[view.step + 1].slope.state += in_seen * view.late_seen;
  }
  return total;
}

}  // namespace surplus
