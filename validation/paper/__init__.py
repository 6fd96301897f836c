"""The results of Lidbetter and Lin, "A Booby Trap Game" (arXiv:2412.01688), a module for each topic.

Values are exact fractions on the scale of total length 1.
"""
