"""The standard formula. Articles are those of Delegated Regulation (EU) 2015/35 unless another text is named.

A docstring quotes the figures of its article. The code reads them from `rules`, where a case can override them.
"""
