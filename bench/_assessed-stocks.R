# The catches and indices of real stocks that have surveys or CPUE, each as a table for assess().
observed_stocks <- function() {
  folder <- file.path(Sys.getenv("SURPLUS_OUTSIDE_DATA"), "assessed")
  if (!dir.exists(folder)) {
    return(NULL)
  }
  read <- function(name) utils::read.csv(file.path(folder, paste0(name, ".csv")))
  about <- read("stocks")
  series <- read("series")
  indices <- read("indices")
  sapply(about$stock[about$index == "observed"], simplify = FALSE, function(stock) {
    data <- series[series$stock == stock, c("year", "catch")]
    own <- indices[indices$stock == stock, ]
    for (rows in split(own, own$index)) {
      data[[rows$index[1]]] <- rows$value[match(data$year, rows$year)]
    }
    data
  })
}
