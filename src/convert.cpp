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

std::vector<std::string> words_from(SEXP strings) {
  std::vector<std::string> words(Rf_xlength(strings));
  for (R_xlen_t i = 0; i < Rf_xlength(strings); ++i) {
    if (STRING_ELT(strings, i) != NA_STRING)
      words[i] = Rf_translateCharUTF8(STRING_ELT(strings, i));
  }
  return words;
}

void for_each_named(SEXP list, const std::function<void(const char*, SEXP)>& visit) {
  R_xlen_t i = 0;
  for (const std::string& name : words_from(Rf_getAttrib(list, R_NamesSymbol))) {
    visit(name.c_str(), VECTOR_ELT(list, i++));
  }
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

namespace {

Rcpp::RObject strings_of(const Labels& labels) {
  Rcpp::RObject strings = Rf_allocVector(STRSXP, static_cast<R_xlen_t>(labels.size()));
  for (R_xlen_t i = 0; i < Rf_xlength(strings); ++i) {
    const bool repeats =
        i > 0 && (labels[i] == labels[i - 1] || std::strcmp(labels[i], labels[i - 1]) == 0);
    SET_STRING_ELT(strings, i,
                   repeats ? STRING_ELT(strings, i - 1) : Rf_mkCharCE(labels[i], CE_UTF8));
  }
  return strings;
}

}  // namespace

Result& Result::keep(const char* name, SEXP value) {
  const Rcpp::Shield<SEXP> kept(value);
  const auto count = static_cast<R_xlen_t>(names_.size());
  if (count == Rf_xlength(values_)) values_ = Rf_xlengthgets(values_, 4 * count);
  SET_VECTOR_ELT(values_, count, kept);
  names_.push_back(name);
  return *this;
}

Result& Result::add(const char* name, double value) { return keep(name, Rf_ScalarReal(value)); }

Result& Result::add(const char* name, int value) { return keep(name, Rf_ScalarInteger(value)); }

Result& Result::add(const char* name, bool value) { return add(name, std::vector<bool>{value}); }

Result& Result::add(const char* name, const std::vector<bool>& values) {
  return keep(name, Rcpp::LogicalVector(values.begin(), values.end()));
}

Result& Result::add(const char* name, const Numbers& values) {
  return keep(name, Rcpp::NumericVector(values.begin(), values.end()));
}

Result& Result::add(const char* name, const Labels& values) {
  return keep(name, strings_of(values));
}

Result& Result::add(const char* name, const std::vector<Numbers>& columns) {
  const int rows = columns.empty() ? 0 : static_cast<int>(columns.front().size());
  Rcpp::NumericMatrix matrix(rows, static_cast<int>(columns.size()));
  auto* next = matrix.begin();
  for (const Numbers& column : columns) next = std::copy(column.begin(), column.end(), next);
  return keep(name, matrix);
}

Result& Result::add(const char* name, const Table& table) { return keep(name, table.matrix()); }

Result& Result::add(const char* name, const Result& inner) { return keep(name, inner.list()); }

Result& Result::name_elements(const Labels& names) {
  const Rcpp::RObject strings = strings_of(names);
  for (R_xlen_t i = 0; i < static_cast<R_xlen_t>(names_.size()); ++i) {
    Rf_setAttrib(VECTOR_ELT(values_, i), R_NamesSymbol, strings);
  }
  return *this;
}

SEXP Result::list() const {
  const Rcpp::RObject list = Rf_xlengthgets(values_, static_cast<R_xlen_t>(names_.size()));
  Rf_setAttrib(list, R_NamesSymbol, strings_of(names_));
  return list;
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
