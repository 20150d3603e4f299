// The derivatives of the continuous-time model's process and observations, worked by hand. A fit
// has hundreds of steps, and this makes it several times quicker than the engine's jets and tape,
// against which the tests check it. hand_slopes.h and joint.h call it.
#pragma once

#include <array>
#include <vector>

#include "core/inference/likelihood/joint_terms.h"
#include "core/inference/likelihood/observations.h"
#include "core/models/continuous/parameters.h"

namespace surplus {

class ContinuousDerivatives {
 public:
  // Keeps references to both.
  ContinuousDerivatives(const ContinuousData& data, const Problem& problem);

  // Adds to `joint`, and remembers what the other two need.
  void add_terms(const ContinuousParameters<double>& p, const ObservationLikelihood& observations,
                 const Numbers& states, Curvature kind, JointTerms<double>& joint);

  // Adds the slopes in the states of trace(S H) / 2, with S the `covariance`, held.
  void add_determinant_slopes(const Numbers& covariance, Numbers& by_row);

  // Seeds the slopes in the parameters of J + trace(S H) / 2 - `weights`' dJ/du, with the states
  // held. Those in each q and sigma of the observations are added to `gradient`.
  void seed(const ContinuousParameters<Taped>& p, const ObservationLikelihood& observations,
            const Numbers& covariance, const Numbers& weights, Tape& tape, Numbers& gradient);

 private:
  // The next log depletion has the mean z + rate g(z) - removal, less a constant. There
  // g = (1 - power) / (shape - 1) and power = exp((shape - 1) z).
  struct BiomassStep {
    double z;
    double g;
    double power;
    double rate;     // h r, at this step's productivity.
    double removal;  // h F.
    double f;
    double error;
  };

  // Every other process error is linear: the state, less a constant and multiples of two others.
  struct LinearError {
    int group;
    std::array<int, 3> states;  // A source that it lacks is the state again, times 0.
    std::array<int, 3> rows;
    std::array<int, 6> elements;  // Where those meet: the lower triangle, row by row.
    int sources;
    double error = 0.0;
  };

  // The linear errors that share their coefficients, and the objective's slopes in those.
  struct Group {
    int state;  // One of them.
    LinearMean<double> mean{};
    double precision = 0.0;
    double log_sd = 0.0;
  };

  // A measure's signal is log(sum of exp(eta)) plus a constant. Each step's eta is its log
  // depletion, its log F, or their sum.
  struct Signal {
    bool has_z;
    bool has_f;
    int first_share;
    double value = 0.0;
    Misfit misfit{};
  };

  // The slopes of what is being differentiated, in all that the steps and measures depend on.
  struct Slopes {
    Numbers z;         // By step.
    Numbers log_f;     // By step.
    Numbers log_rate;  // By step.
    double shape = 0.0;
    double constant = 0.0;  // In the mean of log depletion.
    double log_sd = 0.0;
    double log_k = 0.0;
    double log_q_effort = 0.0;
    Numbers signals;  // By measure.
    std::vector<MisfitWeights> misfits;
  };

  // What is being differentiated: `own` J + trace(S H) / 2 - `weights`' dJ/du.
  struct Objective {
    double own;
    const Numbers& covariance;
    const Numbers& weights;
  };

  void add_linear_error(int state);
  void add_linear_terms(const ContinuousParameters<double>& p, const Numbers& states,
                        JointTerms<double>& joint);
  void add_biomass_terms(const ContinuousParameters<double>& p, const Numbers& states,
                         JointTerms<double>& joint);
  void add_measure_terms(const ContinuousParameters<double>& p, int measure,
                         const ObservationLikelihood& observations, JointTerms<double>& joint);
  void find_slopes(const Objective& objective);
  void find_biomass_slopes(const Objective& objective, int step);
  void find_measure_slopes(const Objective& objective, int measure);
  void seed_linear_errors(const ContinuousParameters<Taped>& p, const Objective& objective,
                          Tape& tape) const;

  // Calls `visit` with the place of each state in a measure's eta, or in log F.
  template <class Visitor>
  void for_each_in(const Signal& signal, const Visitor& visit) const {
    if (signal.has_z) visit(kDepletionState);
    if (signal.has_f) visit(kFishingState);
    if (signal.has_f && has_season_) visit(kSeasonState);
  }

  const ContinuousData& data_;
  const Problem& problem_;
  const StateStructure& at_;
  int n_;
  bool has_season_;
  bool has_productivity_;
  Curvature kind_ = Curvature::kExact;
  double exact_ = 1.0;  // 0 where the Hessian is Gauss and Newton's.
  double bend_ = 1.0;   // The shape less 1.
  double precision_ = 0.0;
  Numbers states_;
  std::vector<BiomassStep> steps_;
  std::vector<LinearError> linear_;
  std::vector<Group> groups_;
  std::vector<Signal> signals_;
  Numbers shares_;  // Of each measure's sum, step by step.
  Numbers no_weights_;
  Slopes slopes_;
};

}  // namespace surplus
