"""The report's pages: the numbers behind their charts, and the filling of their templates."""
