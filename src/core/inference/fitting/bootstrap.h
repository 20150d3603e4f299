// Refits any model to replicates of its data.
#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "core/inference/model/model.h"

namespace surplus {

// The caller draws the errors. Each of the `Rows` has a row for each replicate.
struct Replicates {
  Numbers outputs;               // Of the fit.
  std::vector<Estimate> optima;  // The fit's, with the best first.
  Rows errors;                   // Of each observation.
  Rows shocks;                   // Each state's standardised process error.
  // For the prior on the output in each of these rows: its log median, then a log draw for each
  // replicate.
  std::vector<std::pair<int, Numbers>> prior_draws;
  bool always_searches;
};

// The standardised process errors that lead to these states.
Numbers shocks_at(const Model& model, const Start& point);

// One for each thread. It refers to the model and the replicates.
class Bootstrap {
 public:
  Bootstrap(const Model& original, const Replicates& replicates);

  // A replicate's outputs, or none if its refit fails. A replicate with latent states is a new
  // stock, so the error that its refit makes in each output is applied to the fit's.
  Numbers operator()(int replicate);

 private:
  void move_priors(int replicate, const Numbers& departures);

  const Model& original_;
  const Replicates& replicates_;
  std::shared_ptr<Model> model_;
  Estimate best_;
};

}  // namespace surplus
