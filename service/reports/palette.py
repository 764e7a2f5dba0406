"""The colours and dashes of the plots."""

# Okabe and Ito's colours, which stay apart for colour-blind readers.
INK, BLUE, ORANGE, GREEN, RED, PINK = "#1c2733", "#0072b2", "#e69f00", "#007a5a", "#b3261e", "#cc79a7"
SLATE = "#59636e"

# These do the same in grey print.
DASHED, DASH_DOTTED = (0, (4, 2)), (0, (5, 1.5, 1, 1.5))
