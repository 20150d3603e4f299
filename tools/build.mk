# The Makefile's R_MAKEVARS_USER. R's own rules do not see a changed header, so the compiler lists
# those that each object needs. The package's src/Makevars must suit any make, and cannot do this.
-include $(HOME)/.R/Makevars

# R's headers and those of Rcpp and Eigen count as the system's, and the generated glue is exempt.
# CI sets WERROR=-Werror.
THEIR_HEADERS = $(R_INCLUDE_DIR) $(patsubst -I%,%,$(CLINK_CPPFLAGS))
WARNINGS = -Wall -Wextra -Wpedantic -Wshadow $(WERROR)
RcppExports.o: WARNINGS =
CXX17FLAGS = -O2 -MMD -MP $(WARNINGS) $(addprefix -isystem ,$(THEIR_HEADERS))

# An object that was built in another way has no such list, and is built again.
$(OBJECTS): %.o: %.d
$(OBJECTS:.o=.d): ;
-include $(wildcard $(OBJECTS:.o=.d))
