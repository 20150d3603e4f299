// The states' part of an annual posterior, with its gradient worked by hand. It is the proposal of
// inference/sampling/state_proposal.h for the usual case, and several times quicker than that on a
// tape.
//
// With z = log(B / K), a year leaves G(z) = x + P(x) - catch / K, and the next z is normal about
// log G with the variance v. About a reference trajectory, from which z departs by d, that mean is
// near a + b d. The observations from a year on are then the factor exp(h d - P d^2 / 2):
//
//   P[t] = own P + b^2 P'[t + 1]               P' = s P, where s = 1 / (1 + v P)
//   h[t] = own h + b (h'[t + 1] - P'[t + 1] a)   h' = s h
//
// Going forward, each state is g + v (h' - P' (g - reference)) plus sqrt(v s) times its shock. The
// guide g is the exact mean, unless that is below the stock's *need*: the later catches, discounted
// by a small stock's growth. From there one low year would lead to a lower, so the guide levels
// off. Last, the state is bent clear of the boundary at which G is 0. The density allows for all of
// this.
//
// Each function that ends in `_back` is the reverse of its namesake. It takes the energy's slopes
// in what that one made, and adds to the slopes in what it used.
#pragma once

#include <vector>

#include "core/inference/likelihood/observations.h"
#include "core/inference/model/evaluator.h"
#include "core/numerics/tape.h"

namespace surplus {

class AnnualPath {
 public:
  // Whether the observations reach the last years, and nothing else bears much on the states.
  static bool suits(const Problem& problem);

  // A measure sees its first step's stock, and the `late` share of the next one's. `mode` has all
  // the model's states, of which z is each step's first.
  AnnualPath(const Problem& problem, const Numbers& catches, const Numbers& late,
             const Numbers& mode);

  // The model's parameters must have `per_k`, `curve` and `rate(year)`.
  template <class E>
  void set_parameters(const Evaluator<E, Taped>& model) {
    initial_ = {model.initial()[0]};
    variance_ = {model.spread(0, 0).variance};
    per_k_ = {model.p().per_k};
    shape_ = {model.p().curve.shape()};
    for (int year = 0; year < last_; ++year) years_[year].rate = {model.p().rate(year)};
    for (int i = 0; i < static_cast<int>(views_.size()); ++i) {
      View& view = views_[i];
      view.power = {Taped(model.steepness(i))};
      view.at_k = {model.signal_of_total(i, Taped(view.is_blend ? 1.0 : 0.0))};
    }
  }

  // The reference follows the level that the observations imply. It is the mode's at these ones.
  void anchor(const ObservationLikelihood& observations);

  // Minus the log density of the shocks and the observations. A prior on a state() can then add its
  // slope, before energy_back(). The slopes in each q and sigma are added to `direct`, and seed()
  // has those through the model.
  double energy(const ObservationLikelihood& observations, const double* shocks, Numbers& direct);
  double state(int step) const { return years_[step].is.state; }
  void add_slope(int step, double slope) { years_[step].slope.state += slope; }
  void energy_back(const ObservationLikelihood& observations, const double* shocks,
                   double* in_shocks, Numbers& direct);
  void seed(Tape& tape) const;
  Numbers states(const ObservationLikelihood& observations, const double* shocks);

 private:
  // A number from the model, and the energy's slope in it.
  struct Input {
    Taped taped;
    double slope = 0.0;

    double value() const { return taped.value; }
  };

  struct Growth {
    double z = 0.0;
    double x = 0.0;
    double crowding = 0.0;  // x^(shape - 1)
    double per_rate = 0.0;  // P(x) / (r x)
    double in_shape = 0.0;  // The slope of that.
  };

  // What the passes make, or the energy's slopes in those.
  struct Terms {
    double own_precision = 0.0;
    double own_information = 0.0;  // About the mode.
    double reference = 0.0;
    double variance = 0.0;     // v s
    double precision = 0.0;    // P'
    double information = 0.0;  // h'
    double need = 0.0;
    double state = 0.0;
  };

  struct Year {
    double mode = 0.0;
    double x_at_mode = 1.0;
    double follows_level = 1.0;  // The share of the level's shift that its reference takes.
    double caught = 0.0;
    double log_caught = 0.0;
    Input rate;
    Terms is;
    Terms slope;
    Growth at_reference;
    double intercept = 0.0;  // a
    double gain = 0.0;       // b
    double discount = 0.0;
    double mean = 0.0;
    double shortfall = 0.0;  // Of the mean from the need, in widths.
    double guide = 0.0;
    double sd = 0.0;
    Growth at_boundary;
    double clearance =
        1.0;  // From the boundary before the bend, in widths. There is no bend from 1.
    Growth at_state;
    double left = 0.0;  // G
  };

  // A measure's signal is power log x + at_k.
  struct View {
    int step = 0;
    bool is_blend = false;
    double late = 0.0;
    double at_mode = 0.0;  // Its log x.
    double late_at_mode = 0.0;
    Input power;
    Input at_k;
    ObservationLikelihood::Pooled pooled;
    double seen = 0.0;
    double late_seen = 0.0;
  };

  Growth growth_at(double z, double x) const;
  Growth growth_at(double z) const;
  double left_by(const Year& year, const Growth& at) const;
  static double slope_of_left(const Year& year, const Growth& at);
  double left_back(Year& year, const Growth& at, double in_left, double in_slope);
  bool find_boundary(Year& year) const;
  static void blend(View& view, double early_state, double late_state);

  void gather(const ObservationLikelihood& observations);
  void look_ahead();
  void find_needs();
  double draw(const ObservationLikelihood& observations, const double* shocks);
  double observe(const ObservationLikelihood& observations, Numbers& direct);
  void draw_back(const double* shocks, double* in_shocks);
  void find_needs_back();
  void look_ahead_back();
  void gather_back(const ObservationLikelihood& observations, Numbers& direct);

  int last_;
  int last_seen_ = 0;
  int per_step_;
  std::vector<Year> years_;
  std::vector<View> views_;
  Input initial_;
  Input variance_;
  Input per_k_;
  Input shape_;
  double low_state_ = -1.0;
  Growth at_low_;
  double floor_width_ = 0.0;
  double log_per_k_ = 0.0;
  double level_at_mode_ = 0.0;
  double level_ = 0.0;
  double level_precision_ = 0.0;
};

}  // namespace surplus
