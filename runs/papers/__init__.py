"""The five papers' results, computed again with the public API.

A study is a package here that is named for its paper, such as `mackenzie_2014`, and that holds a
`STUDY`. `study.py` says what a study is, and `rows.py` how its results are judged.
"""
