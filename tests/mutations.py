"""Each constant and guard that a derivation relies on, weakened. `make mutate` lists those that no test catches.

A row is the text, what replaces it, and pytest's arguments for the tests that should then fail.
"""

BOUNDS = "test_stage_bounds.py"
PREMISES = "test_premises.py"
EXTREMES = "test_extreme_ranges.py"
BALLS = "test_balls.py"
EXPANSIONS = "test_expansions.py"
ROOTS = "test_root_batches.py test_roots.py -k 'not thousand and not libraries'"
EXTENTS = "test_bounds.py -k 'not exact_route'"
SPLINES = "test_spline_values.py -k 'not exact_route'"
CONTACTS = "test_certificates.py"

MUTATIONS = {
    "_kernels/arithmetic/balls.py": [
        ("_UP = 1.0 + 2.0**-48", "_UP = 1.0", BALLS),
        ("muladd(abs(lows) + abs(low), U,", "muladd(abs(low), U,", BALLS),
        ("muladd(abs(lows) + abs(low), U,", "muladd(abs(lows), U,", BALLS),
        ("2.0 * U * U, muladd", "0.0, muladd", BALLS),
        ("muladd(abs(b[1]), 3.0 * U,", "muladd(abs(b[1]), 0.0,", BALLS),
        ("b[2] + floor))", "b[2]))", BALLS),
        ("muladd(size, 3.0 * U,", "muladd(size, 0.0,", BALLS),
        ("per_high + abs(b[1]))", "per_high)", BALLS),
        ("smaller(size_of(a) * _LIFT, floor))", "0.0)", BALLS),
        ("(doubt <= 0.25)", "(doubt <= 9.0)", BALLS),
        (" & (abs(high) < 2.0**900)", "", BALLS),
        ("muladd(doubt, 2.0, 16.0 * U * U)", "muladd(doubt, 1.0, 16.0 * U * U)", BALLS),
        ("muladd(doubt, 2.0, 16.0 * U * U)", "muladd(doubt, 2.0, 0.5 * U * U)", BALLS),
        ("(2.0 * a[2] <= abs(centre))", "(0.0 <= abs(centre))", BALLS),
    ],
    "_kernels/arithmetic/expansions.py": [
        ("product if abs(product) >= _LEAST_PRODUCT else math.nan", "product", EXPANSIONS),
        ("count == COLUMNS - 1 or ", "", EXPANSIONS),
        ("math.copysign(0.5 * unit, rest[0])", "0.0", EXPANSIONS),
        ("exponent_of(high) - 54.0", "exponent_of(high) - 53.0", EXPANSIONS),
    ],
    "_kernels/enclosure.py": [
        ("error = muladd(size, U, TINY)", "error = like(size, TINY)", PREMISES),
        ("select(4.0 * distance < gap,", "select(0.0 < gap,", "test_evaluate.py -k ties"),
    ],
    "_kernels/differences.py": [("select((lost == zero) & (also_lost == zero), low, math.nan)", "low", PREMISES)],
    "_forms/polynomial_items.py": [("_SMALLEST_IN_TWO_WORDS = 2.0**-960", "_SMALLEST_IN_TWO_WORDS = 0.0", PREMISES)],
    "_kernels/ladder.py": [
        ("_GROWTH_FLOOR = 2.0**-900", "_GROWTH_FLOOR = 0.0", f"{BOUNDS} -k underflow"),
        ("40.0 * (n + 2) * (n + 2) * U * U", "0.04 * (n + 2) * (n + 2) * U * U", f"{BOUNDS} -k ladder"),
    ],
    "_kernels/power_basis.py": [
        ("40.0 * (n + 2) * (n + 2) * U * U", "0.04 * (n + 2) * (n + 2) * U * U", f"{BOUNDS} -k power"),
        ("select(abs(y) <= 1.0, bound, math.nan)", "bound", f"{BOUNDS} -k power"),
    ],
    "_kernels/wide_ladder.py": [
        ("40.0 * (n + 2) * (n + 2) * U * U", "0.04 * (n + 2) * (n + 2) * U * U", f"{BOUNDS} -k wide"),
        ("_LEAST_SHIFT = -600.0", "_LEAST_SHIFT = -60.0", f"{BOUNDS} -k wide"),
        ("_STRETCH = 32", "_STRETCH = 3200", f"{BOUNDS} -k wide"),
    ],
    "_kernels/scaled_numbers.py": [
        ("4.0 * enclosure[2] < abs(high)", "0.0 < abs(high)", f"{EXTREMES} -k enclosure"),
        ("< 0.0, smallest, 0.0)", "< 0.0, smallest * 0.0, 0.0)", f"{EXTREMES} -k enclosure"),
    ],
    "_kernels/basis_block.py": [
        ("8.0 * (n + 2) * (n + 2) * U * U", "0.0", "test_curve_batches.py -k bound_of"),
        ("muladd(unit_bound, largest, TINY)", "unit_bound * largest", "test_curve_batches.py -k bound_of"),
        ("select((s >= 0.0) & (s <= 1.0), bound, math.nan)", "bound", "test_curve_batches.py -k bound_of"),
    ],
    "_kernels/roots/descartes.py": [
        ("4 * (n * cuts + 1) * U", "0.0", f"{PREMISES} -k signs"),
        (" + TINY\n", "\n", f"{PREMISES} -k signs"),
    ],
    "_kernels/roots/newton.py": [
        ("muladd(2.0 * bend, abs(shift), rise_doubt)", "rise_doubt", f"{PREMISES} -k root_ball"),
        ("muladd(2.0 * bend, abs(shift), rise_doubt)", "2.0 * bend * abs(shift)", f"{PREMISES} -k root_ball"),
        ("value[2] + TINY", "TINY", f"{PREMISES} -k root_ball"),
        ("is_steep & is_inside", "is_inside", f"{PREMISES} -k root_ball"),
        ("is_steep & is_inside", "is_steep", f"{PREMISES} -k root_ball"),
    ],
    "_kernels/roots/root_block.py": [
        ("if has_root(exact, item.shape[2] - 1, top, bottom, multiplicity) else math.nan", "", ROOTS),
        (" + ball[2] / U", "", f"{PREMISES} -k whose_ball"),
    ],
    "_kernels/curves/extent_block.py": [
        (" & (bound < abs(rest))", "", EXTENTS),
        ("return has_root(exact, n, top, bottom, 2)", "return True", EXTENTS),
        ("2.0**-106 * n * (slopes.shape[3] - 1)", "0.0", EXTENTS),
    ],
    "_kernels/curves/nearest_blocks.py": [
        ("< spacing * spacing", "< math.inf", "test_nearest.py -k nearly"),
        ("(sign_of(minus(ball_at(squares, k), least)) > 0.0)", "is_sure", "test_nearest.py -k 'nearly or grid'"),
    ],
    "_kernels/splines/piece_words.py": [
        ("_FLOOR = 2.0**-900", "_FLOOR = 0.0", f"{SPLINES} -k bound"),
        ("U * U, 2.0 * error)", "U * U, 0.0)", f"{SPLINES} -k bound"),
        ("40.0 * (n + 2) * (n + 2) * U * U", "0.0", f"{SPLINES} -k bound"),
    ],
    "_kernels/splines/spline_block.py": [
        ("bound = bound * growth", "bound = bound", f"{SPLINES} -k bound"),
        ("select(rest < 0.0, next_down(point), point)", "point", f"{SPLINES} -k period"),
    ],
    "_kernels/splines/periodic.py": [("select(lost == 0.0, low, math.nan)", "low", f"{SPLINES} -k period")],
    "_kernels/contacts/predicates.py": [
        ("4.0 * U * (abs(left) + abs(right)) + TINY", "TINY", CONTACTS),
        ("4.0 * U * (abs(left) + abs(right)) + TINY", "4.0 * U * (abs(left) + abs(right))", CONTACTS),
    ],
    "_kernels/contacts/cells.py": [
        ("> (abs(x) + abs(y) + error) * error", "> 0.0", CONTACTS),
        ("margin = 2.0 * (abs(x) + abs(y) + 2.0**-500) * error", "margin = 0.0", CONTACTS),
        ("4.0 * (abs(ax) + abs(ay) + abs(bx) + abs(by) + 4.0 * error) * error", "0.0", CONTACTS),
        ("_EDGE = 2.0**-44", "_EDGE = 0.0", CONTACTS),
    ],
    "_kernels/contacts/crossing_ball.py": [
        ("2.0 * bend * length) * length", "0.0) * length", CONTACTS),
        (" + x[1] + y[1] + TINY", " + TINY", CONTACTS),
        ("reach = 0.25 / (norm * bend)", "reach = 250.0 / (norm * bend)", CONTACTS),
    ],
}
