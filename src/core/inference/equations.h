// What a model's header is written with. docs/parts.md walks through one.
//
// A model derives from `Equations<N>`, for N latent states a step, and has these members. S is the
// type of the parameters and T that of the states; the engine picks types that carry derivatives.
//
//   Model(const Inputs&, Restrictions&);       fills in `declaration`
//   std::vector<Start> starts(const Problem&, const FitOptions&, const Progress&) const;
//   Parameters<S> parameters(const std::vector<S>& logs) const;
//   T signal(p, measure, const T& total) const;
//   void report(p, out) const;                 calls out(name, logarithm) for each constant
//   void report(p, step, const State<T>&, out) const;
//   class Future;                              see projection.h
//
// With latent states it also has these:
//
//   static constexpr std::array<StateName, N> kStateNames;
//   State<S> initial(p) const;                 the mean of the first step's states
//   State<T> expected(p, step, const State<T>&) const;     of the next step's
//   const Spread<S>& spread(p, step, state) const;         of a step's states about that
//   T measured(p, measure, step, const State<T>&) const;   what the step adds to the total
//
// The last D states of `Equations<N, D>` are *drivers*, such as the error in a year's catch. They
// are errors about 0, so initial() and expected() leave them out. In such a model any state's error
// may carry over to the next step, and spread() is then that of the new part alone:
//
//   S persistence(p, step, state) const;       the share of the last step's error in this one's
#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <optional>
#include <type_traits>
#include <vector>

#include "core/inference/model/inputs.h"
#include "core/inference/model/model.h"
#include "core/inference/prediction/projection.h"
#include "core/numerics/jet.h"

namespace surplus {

// A state is the logarithm of the output of this name.
struct StateName {
  // expected() gives the state itself, or its exponential. The latter may fall to 0 or below, where
  // the stock cannot go on; it must then rise to one peak as its own state varies.
  enum class Expects { kLogarithm, kAmount };

  const char* name;
  Expects expects;
};

// The standard deviation of a normal process error.
template <class S>
struct Spread {
  Spread() = default;
  explicit Spread(const S& logarithm)
      : log_sd(logarithm), sd(exp(logarithm)), variance(sd * sd), precision(1.0 / variance) {}

  S log_sd{0.0};
  S sd{1.0};
  S variance{1.0};
  S precision{1.0};
};

struct Automatic {};

template <class E>
inline constexpr bool kIsByHand = !std::is_same_v<typename E::ByHand, Automatic>;

// A model hides those of these members that it needs otherwise.
template <int N, int D = 0>
struct Equations {
  static constexpr int kStates = N;
  static constexpr int kDrivers = D;
  // Whether a state may be held through periods; see StateKind.
  static constexpr bool kHasPeriods = false;
  // If not, the posterior rests on Laplace's approximation. Only that one allows robust errors, or
  // states that are held or have a flat start.
  static constexpr bool kIsSampledInFull = true;
  template <class T>
  using State = std::array<T, N>;

  // A class with the derivatives of the process and the measures, if they are worked by hand; see
  // models/continuous/derivatives.h. Priors are always differentiated by the engine.
  using ByHand = Automatic;
  Automatic by_hand(const Problem& /*problem*/) const { return {}; }

  Declaration declaration;

  Named<Prior> default_priors(Purpose /*purpose*/, const Restrictions& /*given*/) const {
    return {};
  }
  std::unique_ptr<FastPath> fast_path(const Problem& /*problem*/) const { return nullptr; }
  // A pointer to the states' part of the posterior, worked by hand; see models/annual_path.h. It is
  // null for a problem that this does not suit.
  std::nullptr_t path(const Problem& /*problem*/, const Numbers& /*mode*/) const { return nullptr; }

  // The same model on a coarser grid, where the search starts.
  static std::optional<Inputs> coarser_inputs(const Inputs& /*inputs*/) { return std::nullopt; }
  // Whether an optimum here would owe its fit to the length of the steps. Any other is preferred.
  template <class P>
  bool is_artefact(const P& /*p*/) const {
    return false;
  }
  // May note in `p` something of the whole trajectory, for the reports. Priors do not see it.
  template <class P>
  void summarise(P& /*p*/, const Numbers& /*states*/) const {}

  // A factor by which the parameters stretch a signal's slopes in the states, for the sampler's
  // proposal. Only its speed depends on this.
  template <class P>
  double steepness(const P& /*p*/, int /*measure*/) const {
    return 1.0;
  }

  // Whether there is a stock at all with these parameters.
  template <class P>
  bool survives(const P& /*p*/) const {
    return true;
  }
  // Whether it survives only in name, so that survival itself holds the fit.
  template <class P>
  bool is_wiped_out(const P& /*p*/) const {
    return false;
  }
  // Added to the objective as a prior is.
  template <class P>
  double penalty(const P& /*p*/, const ErrorDistribution& /*errors*/) const {
    return 0.0;
  }
  // For a posterior, where a prior on an output stands in for one on a parameter.
  template <class P>
  double log_jacobian(const P& /*p*/) const {
    return 0.0;
  }
  // A bootstrap replicate has come to `simulated` where the fit had `fitted`. A model that is
  // driven by catches changes the step's, so that the fishing mortality stays.
  void keep_fishing(int /*step*/, const State<double>& /*fitted*/,
                    const State<double>& /*simulated*/) {}
};

}  // namespace surplus
