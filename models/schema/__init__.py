"""What requests and results are made of, and how a bad request is reported. Internal."""
