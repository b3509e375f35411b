"""Tours with deep-space manoeuvres, on one route or on many: one search, in four stages.

`plan` says what may be flown. `seeds` grows rough tours on a calendar, `course` optimises each,
`season` does both for a year of launches, and `finalists` makes the best ones exact.
"""
