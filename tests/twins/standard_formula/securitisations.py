"""Article 178: spread shocks in percent, by category and step, in the bands of `figures.CORPORATE_SPREADS`."""

LOST = (100, 0)


def by_step(*rows, unrated):
    """From steps 0 to 5. Step 6 is as step 5."""
    return dict(enumerate(rows)) | {6: rows[5], None: unrated}


def for_each_year(*rises):
    """From steps 0 to 6. An unrated position is lost (Article 178(9))."""
    return {step: ((0, rise),) for step, rise in enumerate(rises)} | {None: (LOST,)}


UNRATED_STS_SENIOR = ((0, 4.6), (23, 2.5), (35.5, 1.8), (44.5, 0.5), (47, 0.5))  # Article 178(5)
STS_SENIOR_2016 = by_step(
    ((0, 1.0), (5, 0.6), (8, 0.6), (11, 0.6), (14, 0.6)),
    ((0, 1.2), (6, 0.7), (9.5, 0.5), (12, 0.5), (14.5, 0.5)),
    ((0, 1.6), (8, 0.8), (12, 0.6), (15, 0.6), (18, 0.6)),
    ((0, 2.8), (14, 1.7), (22.5, 1.1), (28, 1.1), (33.5, 0.6)),
    ((0, 5.6), (28, 3.1), (43.5, 2.2), (54.5, 0.6), (57.5, 0.6)),
    ((0, 9.4), (47, 5.3), (73.5, 0.6), (76.5, 0.6), (79.5, 0.6)),
    unrated=UNRATED_STS_SENIOR,
)
STS_SENIOR_2027 = by_step(
    ((0, 0.7), (3.5, 0.5), (6, 0.5), (8.5, 0.5), (11, 0.5)),
    ((0, 0.9), (4.5, 0.6), (7.5, 0.5), (10, 0.5), (12.5, 0.5)),
    ((0, 1.4), (7, 0.7), (10.5, 0.5), (13, 0.5), (15.5, 0.5)),
    ((0, 2.5), (12.5, 1.5), (20, 1), (25, 1), (30, 0.5)),
    ((0, 4.5), (22.5, 2.5), (35, 1.8), (44, 0.5), (46.5, 0.5)),
    ((0, 7.5), (37.5, 4.2), (58.5, 0.5), (61, 0.5), (63.5, 0.5)),
    unrated=UNRATED_STS_SENIOR,
)
NOT_STS_2016 = for_each_year(12.5, 13.4, 16.6, 19.7, 82, 100, 100)
RESECURITISATIONS = for_each_year(33, 40, 51, 91, 100, 100, 100)

# For an unrated STS position that is not senior, Article 178(6) points to step 5 of the table of senior ones.
SPREADS_2016 = {
    "sts_senior": STS_SENIOR_2016,
    "sts_non_senior": by_step(
        ((0, 2.8), (14, 1.6), (22, 1.6), (30, 1.6), (38, 1.6)),
        ((0, 3.4), (17, 1.9), (26.5, 1.5), (34, 1.5), (41.5, 1.5)),
        ((0, 4.6), (23, 2.3), (34.5, 1.6), (42.5, 1.6), (50.5, 1.6)),
        ((0, 7.9), (39.5, 4.7), (63, 3.2), (79, 3.2), (95, 1.6)),
        ((0, 15.8), (79, 8.8), LOST),
        ((0, 26.7), LOST),
        unrated=STS_SENIOR_2016[5],
    ),
    "senior": NOT_STS_2016,
    "non_senior": NOT_STS_2016,
    "resecuritisation": RESECURITISATIONS,
}
SPREADS_2027 = {
    "sts_senior": STS_SENIOR_2027,
    "sts_non_senior": by_step(
        ((0, 2), (9.8, 1.1), (15.3, 1.1), (20.8, 1.1), (26.3, 1.1)),
        ((0, 2.6), (12.8, 1.4), (19.8, 1.1), (25.3, 1.1), (30.8, 1.1)),
        ((0, 4), (20.2, 2), (30.2, 1.4), (37.2, 1.4), (44.2, 1.4)),
        ((0, 7.1), (35.3, 4.2), (56.3, 2.9), (70.8, 2.9), (85.3, 1.5)),
        ((0, 12.7), (63.5, 7.3), LOST),
        ((0, 21.3), LOST),
        unrated=STS_SENIOR_2027[5],
    ),
    "senior": for_each_year(2.7, 3.3, 4.4, 7.5, 14.3, 23.5, 100),
    "non_senior": for_each_year(7.4, 9, 12, 18.8, 38.9, 63.8, 100),
    "resecuritisation": RESECURITISATIONS,
}
