// Conversions between R's objects and the core's, shared by the bindings.
#pragma once

#include <Rcpp/Lightest>

#include <chrono>
#include <functional>
#include <optional>
#include <vector>

#include "core/numerics/covariance.h"
#include "core/numerics/gauss_newton.h"
#include "core/numerics/prior.h"

namespace surplus {

SEXP element(SEXP list, const char* name);
Numbers doubles(SEXP list, const char* name);
std::vector<int> integers(SEXP list, const char* name);
double number(SEXP list, const char* name);

// R counts from 1, as match() does.
template <class Enum>
Enum choice(SEXP list, const char* name) {
  return static_cast<Enum>(static_cast<int>(number(list, name)) - 1);
}

template <int N>
Box<N> box_from(SEXP list) {
  return {fixed_vector<N>(doubles(list, "lower")), fixed_vector<N>(doubles(list, "upper"))};
}

// From core_prior() in R/fit-priors.R, or NULL.
std::optional<Prior> prior_from(SEXP prior);

Numbers call_with_numbers(SEXP function, const Numbers& values);

// The columns of an R matrix.
std::vector<Numbers> columns_from(SEXP matrix);

// A named list for R. Vectors of vectors become the columns of a matrix.
class Result {
 public:
  Result& add(const char* name, double value);
  Result& add(const char* name, bool value);
  Result& add(const char* name, const Numbers& values);
  Result& add(const char* name, const std::vector<Numbers>& columns);
  Result& add(const char* name, const class Table& table);
  SEXP list() const { return list_; }

 private:
  Rcpp::List list_;
};

// Rows of results that threads fill in, written straight into an R matrix to spare a copy.
class Table {
 public:
  Table(int rows, int columns);
  void set_row(int row, const Numbers& values) const;
  SEXP matrix() const { return matrix_; }

 private:
  Rcpp::NumericMatrix matrix_;
  double* elements_;
  std::size_t rows_;
};

// Refits to each of `count` replicates on threads. `make` gives each batch its own refitter, which
// returns a replicate's outputs, or nothing if it fails and its row is to stay NA.
using Refitter = std::function<Numbers(int)>;
SEXP refit_replicates(SEXP plan, int count, int outputs, const std::function<Refitter()>& make,
                      SEXP report);

// Lets the user interrupt long work, and tells an R function how far it has come.
class ProgressReporter {
 public:
  explicit ProgressReporter(SEXP report) : report_(report) {}
  void operator()(double fraction);

 private:
  SEXP report_;  // An argument of the call from R, which protects it.
  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
};

}  // namespace surplus
