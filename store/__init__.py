"""Tables and transactions: the only package that writes SQL. Internal."""
