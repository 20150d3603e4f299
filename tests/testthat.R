library(testthat)
library(surplus)

test_check("surplus")
