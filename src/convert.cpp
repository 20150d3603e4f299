#include "convert.h"

#include <algorithm>
#include <cstring>

#include "core/numerics/parallel.h"

namespace surplus {

SEXP element(SEXP list, const char* name) {
  SEXP names = Rf_getAttrib(list, R_NamesSymbol);
  for (R_xlen_t i = 0; i < Rf_xlength(names); ++i) {
    if (std::strcmp(CHAR(STRING_ELT(names, i)), name) == 0) return VECTOR_ELT(list, i);
  }
  Rcpp::stop("The list has no element `%s`.", name);
}

Numbers doubles(SEXP list, const char* name) { return Rcpp::as<Numbers>(element(list, name)); }

std::vector<int> integers(SEXP list, const char* name) {
  return Rcpp::as<std::vector<int>>(element(list, name));
}

double number(SEXP list, const char* name) { return Rcpp::as<double>(element(list, name)); }

std::optional<Prior> prior_from(SEXP prior) {
  if (prior == R_NilValue) return std::nullopt;
  return Prior(choice<PriorFamily>(prior, "family"), number(prior, "first"),
               number(prior, "second"), number(prior, "log_unit"), number(prior, "power"));
}

Numbers call_with_numbers(SEXP function, const Numbers& values) {
  const Rcpp::Function call(function);
  return Rcpp::as<Numbers>(call(values));
}

std::vector<Numbers> columns_from(SEXP matrix) {
  const Rcpp::NumericMatrix values(matrix);
  const R_xlen_t rows = values.nrow();
  std::vector<Numbers> columns(values.ncol());
  for (R_xlen_t j = 0; j < values.ncol(); ++j) {
    columns[j].assign(values.begin() + j * rows, values.begin() + (j + 1) * rows);
  }
  return columns;
}

Result& Result::add(const char* name, double value) { return add(name, Numbers{value}); }

Result& Result::add(const char* name, bool value) {
  list_.push_back(Rcpp::LogicalVector::create(value), name);
  return *this;
}

Result& Result::add(const char* name, const Numbers& values) {
  list_.push_back(Rcpp::NumericVector(values.begin(), values.end()), name);
  return *this;
}

Result& Result::add(const char* name, const std::vector<Numbers>& columns) {
  const int rows = columns.empty() ? 0 : static_cast<int>(columns.front().size());
  Rcpp::NumericMatrix matrix(rows, static_cast<int>(columns.size()));
  auto* next = matrix.begin();
  for (const Numbers& column : columns) next = std::copy(column.begin(), column.end(), next);
  list_.push_back(matrix, name);
  return *this;
}

Result& Result::add(const char* name, const Table& table) {
  list_.push_back(table.matrix(), name);
  return *this;
}

Table::Table(int rows, int columns)
    : matrix_(rows, columns), elements_(matrix_.begin()), rows_(rows) {
  std::fill(matrix_.begin(), matrix_.end(), NA_REAL);
}

void Table::set_row(int row, const Numbers& values) const {
  for (std::size_t j = 0; j < values.size(); ++j) elements_[row + j * rows_] = values[j];
}

SEXP refit_replicates(SEXP plan, int count, int outputs, const std::function<Refitter()>& make,
                      SEXP report) {
  constexpr int kBatch = 32;
  const Table table(count, outputs);
  const auto task = [&](int batch, Work& work) {
    const Refitter refit = make();
    for (int i = batch * kBatch; i < std::min(count, (batch + 1) * kBatch) && !work.should_stop;
         ++i) {
      table.set_row(i, refit(i));
      ++work.done;
    }
  };
  run_in_parallel((count + kBatch - 1) / kBatch, integers(plan, "threads").at(0), count, task,
                  ProgressReporter(report));
  return table.matrix();
}

void ProgressReporter::operator()(double fraction) {
  const auto now = std::chrono::steady_clock::now();
  if (now - last_ < std::chrono::milliseconds(200)) return;
  last_ = now;
  Rcpp::checkUserInterrupt();
  const Rcpp::Function report(report_);
  report(fraction);
}

}  // namespace surplus
