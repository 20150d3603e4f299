// Conversions between R's objects and the core's, shared by the bindings.
#pragma once

#include <Rcpp/Lightest>

#include <algorithm>
#include <chrono>
#include <functional>
#include <string>
#include <vector>

#include "core/numerics/covariance.h"
#include "core/numerics/trust_region.h"

namespace surplus {

SEXP element(SEXP list, const char* name);
Numbers doubles(SEXP list, const char* name);
std::vector<int> integers(SEXP list, const char* name);
double number(SEXP list, const char* name);

// In UTF-8, with NA as an empty word.
std::vector<std::string> words_from(SEXP strings);

// R counts from 1, as match() does.
template <class Enum>
Enum choice(SEXP list, const char* name) {
  return static_cast<Enum>(static_cast<int>(number(list, name)) - 1);
}

// `names` are in the order of the enum.
template <class Enum, class Names>
Enum named_choice(SEXP list, const char* name, const Names& names) {
  const std::string chosen = words_from(element(list, name)).at(0);
  const auto found = std::find(names.begin(), names.end(), chosen);
  if (found == names.end()) Rcpp::stop("`%s` cannot be %s.", name, chosen);
  return static_cast<Enum>(found - names.begin());
}

void for_each_named(SEXP list, const std::function<void(const char*, SEXP)>& visit);

template <int N>
Box<N> box_from(SEXP list) {
  return {fixed_vector<N>(doubles(list, "lower")), fixed_vector<N>(doubles(list, "upper"))};
}

Numbers call_with_numbers(SEXP function, const Numbers& values);

// The columns of an R matrix.
std::vector<Numbers> columns_from(SEXP matrix);

using Labels = std::vector<const char*>;

// A named list for R. Vectors of vectors become the columns of a matrix.
class Result {
 public:
  Result& add(const char* name, double value);
  Result& add(const char* name, bool value);
  Result& add(const char* name, const Numbers& values);
  Result& add(const char* name, const std::vector<Numbers>& columns);
  Result& add(const char* name, const class Table& table);
  Result& add(const char* name, int value);
  Result& add(const char* name, const std::vector<bool>& values);
  Result& add(const char* name, const Labels& values);
  Result& add(const char* name, const Result& inner);
  // Gives these names to each element so far.
  Result& name_elements(const Labels& names);
  SEXP list() const;

 private:
  Result& keep(const char* name, SEXP value);

  Labels names_;
  Rcpp::RObject values_ = Rf_allocVector(VECSXP, 8);  // Grows as needed.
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
