"""Parts of requests that several kinds of analysis share, each with what it computes. Internal."""
