"""Each constant and guard that a derivation relies on, weakened. `make mutate` lists those that no test catches.

A row is the text, what replaces it, and pytest's arguments for the tests that should then fail. Room to spare, such as
a factor 2 that the derivation does not need in full, is no premise: the rows go below what it derives.
"""

BALLS = "arithmetic/test_balls.py"
BOUNDS = "polynomials/test_stage_bounds.py"
CALCULUS = "splines/test_calculus.py"
CERTIFICATES = "intersections/test_certificates.py"
MULTIWORD = "polynomials/test_multiword_horner.py"
BIGFLOATS = "arithmetic/test_bigfloats.py"
EXTENTS = "curves/test_bounds.py -k 'not exact_route'"
EXTREMES = "polynomials/test_extreme_ranges.py"
QUICK = "not by_algebra and not exact_route and not limit and not once and not one_call"
PAIRS = f"intersections/test_intersections.py -k '{QUICK}'"
INTERPOLANTS = "splines/test_interpolants.py"
PEOPLE = "test_peoples_data.py -k"
PROOFS = "*/test_proofs.py"
ROOTS = "roots/test_batches.py roots/test_roots.py -k 'not thousand and not libraries'"
SEGMENTS = "curves/test_split.py -k 'not exact_route and not high_degree'"
SHARED_BASIS = "curves/test_batches.py -k bound_of"
SPLINES = "splines/test_evaluate.py"

HORNER = "horner_error(n)"

ARITHMETIC = {
    "_arithmetic/balls.py": [
        ("_UP = 1.0 + 2.0**-48", "_UP = 1.0", BALLS),
        ("_LIFT = 2.0**200", "_LIFT = 1.0", f"{PROOFS} -k two_balls"),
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
        (" & (abs(centre) < math.inf)", "", BALLS),
        ("(a[0] + 0.0, a[1], a[2])", "a", BALLS),
    ],
    "_arithmetic/bigfloats.py": [
        ("_LOST if field == 0x7FF else ", "", BIGFLOATS),
        ("_LOST if min(m, n) < 0 else count", "count", BIGFLOATS),
        ("e[0] = _LOST\n        return", "e[0] = 0\n        return", BIGFLOATS),
        (" and a - near == b", "", BIGFLOATS),
        ("near + b == a and ", "", BIGFLOATS),
        (" + float(e[e[0]] if e[0] > 1 else 0)", "", BIGFLOATS),
        ("and not bits_of(x) & 1", "and bits_of(x) & 1", BIGFLOATS),
        ("nearest_single(x, step)", "nearest_single(x, 0.0)", BIGFLOATS),
        ("else 2.0**971", "else 2.0**972", BIGFLOATS),
    ],
    "_arithmetic/big_polynomials.py": [
        ("MAX_BIG_DEGREE = 32", "MAX_BIG_DEGREE = 60", f"{PROOFS} -k whole"),
        ("words[1] if words[2] == 0.0 else math.nan", "words[1]", ROOTS),
    ],
    "_arithmetic/binomials.py": [("MAX_TABLED_DEGREE = 56", "MAX_TABLED_DEGREE = 57", f"{PROOFS} -k whole")],
    "_arithmetic/double_words.py": [("return 40.0", "return 30.0", f"{PROOFS} -k compensated_horner")],
    "_simd/lanes.py": [("builder.bitcast(odd, high.type)", "high", "polynomials/test_evaluate.py -k through_float64")],
    "_simd/memory.py": [("== _item_bytes(table)", "== 8", "arrays/test_arrays.py -k neighbours")],
    "_exact/floats.py": [
        ("if excess and ordinal(value) % 2 == 0", "if False", "arithmetic/test_floats.py"),
        ("2 * abs(rest)]", "abs(rest)]", f"{BALLS} -k exact_number"),
        ("else math.ulp(0.0)]", "else 0.0]", f"{BALLS} -k exact_number"),
    ],
    "_exact/convolution.py": [(" + 2 * levels + 1", " + levels", "polynomials/test_conversions.py -k convolution")],
}

VALUES = {
    "_arithmetic/rounding.py": [
        ("2.0 * muladd(abs(low), U, bound)", "2.0 * bound", f"{PROOFS} -k rounding_test"),
        ("2.0 * muladd(abs(low), U, bound)", "0.5 * muladd(abs(low), U, bound)", f"{PROOFS} -k rounding_test"),
        ("same_bits(above, _nearest_single(", "above == (_nearest_single(", f"{PROOFS} -k rounding_test"),
        ("error = muladd(size, U, TINY)", "error = like(size, TINY)", f"{PROOFS} -k round_alike"),
        ("muladd(size, U, TINY)", "size * U", f"{PROOFS} -k round_alike"),
        ("muladd(size, U, 2.0 * error)", "size * U", f"{BOUNDS} -k degree_is"),
        ("2.0 * (size + error) < gap", "2.0 * error < gap", f"{BOUNDS} -k degree_is"),
        ("smaller(lowest_bit(s), 1.0)", "lowest_bit(s)", f"{PROOFS} -k granularity"),
        ("gap, bound = spacing * share,", "gap, bound = spacing,", f"{PROOFS} -k granularity"),
        ("abs(low - exact_low) + bound", "abs(low - exact_low)", f"{PROOFS} -k granularity"),
        ("select(4.0 * distance < gap,", "select(0.0 < gap,", f"{PROOFS} -k granularity"),
        ("exact_high + 0.0", "exact_high", f"{PROOFS} -k granularity"),
    ],
    "_polynomials/kernels/horner.py": [
        ("select((lost == zero) & (also_lost == zero), low, math.nan)", "low", f"{PROOFS} -k known"),
        ("(lost == zero) & (also", "(also", f"{PROOFS} -k differences"),
        (" & (also_lost == zero)", "", f"{PROOFS} -k differences"),
        ("MAX_RATIO_DEGREE = 900", "MAX_RATIO_DEGREE = 1030", f"{PROOFS} -k limits"),
        ("_MAX_POINT = 2.0**52", "_MAX_POINT = 2.0**54", f"{PROOFS} -k limits"),
        ("_GROWTH_FLOOR = 2.0**-900", "_GROWTH_FLOOR = 0.0", f"{BOUNDS} -k underflow"),
        (HORNER, f"0.75 * {HORNER}", f"{PROOFS} -k compensated_horner"),
        ("(n), TINY)", "(n), 0.0)", f"{PROOFS} -k underflow"),
        ("muladd(bound, power[0], TINY)", "bound * power[0]", f"{PROOFS} -k underflow"),
        ("abs(t[0]) < math.inf", "s == s", f"{EXTREMES} -k constant"),
    ],
    "_polynomials/tables.py": [
        ("_SMALLEST_IN_TWO_WORDS = 2.0**-960", "_SMALLEST_IN_TWO_WORDS = 0.0", f"{PROOFS} -k known")
    ],
    "_polynomials/clusters.py": [
        ("return without_underflow(table,", "return (lambda a, _: a)(table,", f"{PROOFS} -k taylor")
    ],
    "_polynomials/kernels/multiword_horner.py": [
        ("return abs(total[K - 1])", "return abs(x)", MULTIWORD),
        ("return abs(product)", "return 0.0 * product", MULTIWORD),
        ("muladd(rounded, U, abs(error))", "rounded * U", MULTIWORD),
        ("muladd(rounded, U, abs(error))", "abs(error)", MULTIWORD),
        ("(rounded + _deposit(", "(_deposit(", MULTIWORD),
        ("(rounded + _deposit(", "(rounded + 0.0 * _deposit(", MULTIWORD),
        ("like(x, TINY)", "like(x, 0.0)", MULTIWORD),
        ("lost + _add_product(rest", "lost + 0.0 * _add_product(rest", MULTIWORD),
        ("rest[F]), U, lost)", "rest[F]), 0.0, lost)", MULTIWORD),
        ("(lost + abs(rest[K - 1])) / d_high", "lost / d_high", MULTIWORD),
        ("(lost + abs(rest[K - 1])) / d_high", "lost + abs(rest[K - 1])", MULTIWORD),
        ("5.0 * n * n * U * U", "0.0", MULTIWORD),
        ("select(is_valid, high", "select(s == s, high", f"{PROOFS} -k limits"),
        ("abs(s) * zero", "zero", f"{EXTREMES} -k constant"),
        ("remainders[length] = error", "remainders[length] = 0.0 * error", MULTIWORD),
        ("bound * remainders[0]", "bound", MULTIWORD),
        ("3.0 * U**WORDS", "0.0", MULTIWORD),
        ("U**WORDS, TINY)", "U**WORDS, 0.0)", MULTIWORD),
        (" * factors[0, k]", "", MULTIWORD),
        ("muladd(abs(value[i]), remainders[used], bound)", "bound", MULTIWORD),
        ("bound + _add_product(", "bound + 0.0 * _add_product(", MULTIWORD),
        ("lost + _add_product(total", "lost + 0.0 * _add_product(total", MULTIWORD),
        ("bound = bound + abs(value[rolled(F)])", "pass", MULTIWORD),
    ],
    "_polynomials/kernels/centred.py": [
        (HORNER, f"0.5 * {HORNER}", f"{PROOFS} -k centred"),
        ("(n), TINY)", "(n), 0.0)", f"{PROOFS} -k centred"),
        (" * scale + bound) < gap", " * scale) < gap", f"{PROOFS} -k leading_term"),
        ("< gap * scale)", "< gap)", f"{PROOFS} -k leading_term"),
        ("offset = 4.0 * magnitude", "offset = 0.25 * magnitude", f"{BOUNDS} -k centred"),
        ("select(abs(y) <= 1.0, bound, math.nan)", "bound", f"{BOUNDS} -k centred"),
        ("2.0 * bound", "0.5 * bound", f"{PROOFS} -k margin"),
    ],
    "_polynomials/kernels/extended_horner.py": [
        (HORNER, f"0.75 * {HORNER}", f"{PROOFS} -k compensated_horner"),
        ("_LEAST_SHIFT = -600.0", "_LEAST_SHIFT = -60.0", f"{BOUNDS} -k extended"),
        ("_MOST_SHIFT = 200.0", "_MOST_SHIFT = 2000.0", f"{BOUNDS} -k extended"),
        ("_STRETCH = 32", "_STRETCH = 3200", f"{BOUNDS} -k extended"),
        ("magnitude * 0.0 + s * 0.0", "s * 0.0", f"{EXTREMES} -k finite"),
        ("magnitude * 0.0 + s * 0.0", "magnitude * 0.0", f"{EXTREMES} -k finite"),
    ],
    "_arithmetic/extended_range.py": [
        ("_ZERO_EXPONENT = -(2.0**40)", "_ZERO_EXPONENT = -1100.0", f"{BOUNDS} -k extended"),
        ("4.0 * enclosure[2] < abs(high)", "0.0 < abs(high)", f"{EXTREMES} -k enclosure"),
        ("200.0 if single", "140.0 if single", f"{EXTREMES} -k enclosure"),
        ("else 1080.0", "else 1070.0", f"{EXTREMES} -k enclosure"),
        ("< 0.0, smallest, 0.0)", "< 0.0, smallest * 0.0, 0.0)", f"{EXTREMES} -k enclosure"),
    ],
    "_polynomials/kernels/shared_basis.py": [
        ("8.0 * (n + 2) * (n + 2) * U * U", "5.0 * (n + 2) * (n + 2) * U * U", f"{PROOFS} -k shared"),
        ("muladd(basis[j, 2], 2.0, bound)", "bound", f"{PROOFS} -k shared"),
        ("4.0 * largest", "0.25 * largest", SHARED_BASIS),
        ("muladd(unit_bound, largest, TINY)", "unit_bound * largest", SHARED_BASIS),
        ("select((s >= 0.0) & (s <= 1.0), bound, math.nan)", "bound", SHARED_BASIS),
        ("power = power * spacing_of(point)", "pass", "curves/test_batches.py -k granularity"),
    ],
    "_polynomials/exact_value.py": [
        ("(4 * n + 5)", "(n + 5)", f"{PROOFS} -k decimal"),
        ("below.hex() == above.hex()", "below == above", f"{PROOFS} -k decimal"),
        ("_BEYOND_FLOATS = 400", "_BEYOND_FLOATS = 300", f"{PROOFS} -k decimal"),
    ],
    "_kfold/kernels/k_fold.py": [
        ("(point >= too_large)", "(point >= 0.0)", "kfold/test_paper.py -k brink"),
        ("(point >= 0.0) & (point <= 1.0)", "point == point", "kfold/test_paper.py -k 'brink or finite'"),
        ("(point >= too_large)", "(too_large == 0.0)", "kfold/test_paper.py -k brink"),
        ("(point >= too_large) & (point <= 1.0)", "point >= too_large", "kfold/test_paper.py -k brink"),
    ],
    "_kfold/conditioning.py": [
        ("3 * before + 5 * F * same", "2 * before + 5 * F * same", f"{PROOFS} -k error_bound"),
        ("3 * before + 5 * F * same", "3 * before + 4 * F * same", f"{PROOFS} -k error_bound"),
        ("initial=1", "initial=0", f"{PROOFS} -k error_bound"),
        ("1 + 2 * (3 * n", "1 + (3 * n", f"{PROOFS} -k error_bound"),
        ("6 * (n + 1) * (2 * K - 2) ** K", "(n + 1) * (2 * K - 2) ** K", f"{PROOFS} -k error_bound"),
        ("16 * K * K * u * u", "0", f"{PROOFS} -k error_bound"),
        (" * (1 + 2.0**-10)", "", f"{PROOFS} -k error_bound"),
        ("40 * K * (n + 1)", "30 * K * (n + 1)", f"{PROOFS} -k error_bound"),
        ("headroom * growth(n, K, u) ** 2", "headroom", f"{PROOFS} -k error_bound"),
        ("bound[outside | overflows]", "bound[overflows]", "kfold/test_conditioning.py -k no_bound"),
        ("(value < _SMALLEST_NORMAL)", "(value == 0)", "kfold/test_conditioning.py -k condition_numbers"),
        (" | (magnitude == np.inf)", "", "kfold/test_conditioning.py -k condition_numbers"),
        ("(magnitude > 2.0**-50)", "(magnitude > 2.0**-60)", "kfold/test_conditioning.py -k underflows"),
    ],
}

ROOT_LISTS = {
    "_roots/kernels/descartes.py": [
        ("4 * (n * cuts + 1) * U", "1.9 * (n * cuts + 1) * U", f"{PROOFS} -k a_sign"),
        ("error * rows[row + 1, j]", "error * abs(rows[row, j])", f"{PROOFS} -k signs"),
        (" + TINY\n", "\n", f"{PROOFS} -k signs"),
    ],
    "_roots/kernels/newton.py": [
        ("muladd(2.0 * bend, abs(shift), rise_doubt)", "rise_doubt", f"{PROOFS} -k root_ball"),
        ("muladd(2.0 * bend, abs(shift), rise_doubt)", "2.0 * bend * abs(shift)", f"{PROOFS} -k root_ball"),
        ("muladd(abs(height), 3.0 * U,", "muladd(abs(height), U,", f"{PROOFS} -k radius"),
        ("value[2] + TINY", "TINY", f"{PROOFS} -k root_ball"),
        ("value[2] + TINY", "value[2]", f"{PROOFS} -k radius"),
        ("abs(rise), 2.0, TINY)", "abs(rise), 2.0, 0.0)", f"{PROOFS} -k radius"),
        ("is_steep & is_inside", "is_inside", f"{PROOFS} -k root_ball"),
        ("is_steep & is_inside", "is_steep", f"{PROOFS} -k root_ball"),
        ("muladd(abs(rise), 3.0 * U,", "muladd(abs(rise), 0.0,", f"{PROOFS} -k slope"),
        ("step_size[2] * (2.0 * n)", "step_size[2]", f"{PROOFS} -k slope"),
        ("largest * (2.0 * n * n)", "0.0 * largest", f"{PROOFS} -k bend"),
    ],
    "_roots/kernels/roots.py": [
        ("if has_root(bigfloats, coeffs.shape[2] - 1, top, bottom, multiplicity) else math.nan", "", ROOTS),
        (" + ball[2] / U", "", f"{PROOFS} -k whose_ball"),
        ("if not low < top / bottom < high", "if False", f"{PROOFS} -k strictly"),
        ("(low < root) & (", "(", f"{PROOFS} -k strictly"),
        ("(root < high)", "(root <= high)", f"{PROOFS} -k strictly"),
        ("if size_of(ball) != 0.0", "if rows[0, j] != 0.0", ROOTS),
    ],
    "_roots/kernels/big_roots.py": [
        ("is_fresh = changes == IN_DOUBT", "is_fresh = at_end < 0", f"{PEOPLE} 'roots or bounds'"),
        ("after if before * after < 0.0 else 0.0", "after", "roots/test_batches.py -k cluster"),
        ("_size(value) > slope + width + 2", "True", f"{PROOFS} -k narrow_enough"),
        (
            "below if side > 0.0 else next_up(below)",
            "below if side else next_up(below)",
            "roots/test_batches.py -k all_but_tie",
        ),
    ],
    "_roots/kernels/quadratic.py": [
        ("abs(first_sign + middle_sign + last_sign) < 4.0", "first[0] == first[0]", f"{PROOFS} -k parabola_whose"),
        ("(sign <= 0.0)", "~(sign > 0.0)", f"{PROOFS} -k parabola_whose"),
        (" & ~(root == earlier)", "", f"{PROOFS} -k parabola_whose"),
    ],
    "_roots/brackets.py": [
        ("row, 2 * len(c))", "row, len(c))", f"{PROOFS} -k cells"),
        ("cell.error + 1)", "cell.error)", f"{PROOFS} -k cells"),
        ("(b > cell.error) - (b < -cell.error)", "(b > 0) - (b < 0)", f"{PROOFS} -k cells"),
        (" if sign_changes(_signs(inner)) == changes else None", "", "roots/test_roots.py"),
    ],
    "_roots/algebraic.py": [
        (
            "1 << (2 + max(map(abs, factor)) // abs(factor[-1])).bit_length()",
            "2",
            "polynomials/test_numpy_objects.py roots/test_roots.py",
        )
    ],
}

CURVES = {
    "_curves/kernels/evaluate.py": [
        ("abs(point) <= 2.0**52", "point == point", "curves/test_rational_curves.py -k no_float"),
        (" + point * 0.0", "", "curves/test_rational_curves.py -k pole"),
    ],
    "_curves/kernels/split.py": [
        ("power * spacing_of(b)", "power", "curves/test_split.py -k granularity"),
        ("power * spacing_of(a)", "power", "curves/test_split.py -k granularity"),
        ("0.0 if table.shape[3] > 1 else math.inf", "math.inf", "curves/test_split.py -k granularity"),
        (" & (given[j, 0] == given[0, 0])", "", SEGMENTS),
        ("smaller(spacing_of(a), spacing_of(b))", "like(a, 1.0)", "curves/test_split.py -k granularity"),
    ],
    "_curves/kernels/bounds.py": [
        (" & (bound < abs(rest))", "", EXTENTS),
        ("(value[2] + _drift_at(", "(_drift_at(", EXTENTS),
        (" + _drift_at(drift, x)", "", EXTENTS),
        ("larger(2.0 * x, 2.0**-400)", "larger(x, 2.0**-400)", f"{PROOFS} -k drift"),
        ("larger(2.0 * x, 2.0**-400)", "2.0 * x", f"{PROOFS} -k drift"),
        ("return has_root(bigfloats, n, top, bottom, 2)", "return True", EXTENTS),
        (" or x == 1.0", "", EXTENTS),
        ("2.0**-106 * n", "2.0**-108 * n", f"{PROOFS} -k drift"),
        ("largest / weight / weight", "largest / weight", f"{PROOFS} -k drift"),
        ("- 1), TINY)", "- 1), 0.0)", f"{PROOFS} -k drift"),
        ("2.0 * (abs(rest) + bound)", "0.0 * bound", EXTENTS),
        ("select(is_finite, next_down(near - reach), -math.inf)", "next_down(near - reach)", EXTENTS),
        ("select(low <= lowest, low + 0.0, math.nan)", "low + 0.0", EXTENTS),
        ("select(high >= highest, high + 0.0, math.nan)", "high + 0.0", EXTENTS),
    ],
    "_curves/kernels/nearest.py": [
        ("< spacing * spacing", "< math.inf", "curves/test_nearest.py -k nearly"),
        ("sign_of(minus(ball_at(squares, k), least)) > 0.0", "is_sure", "curves/test_nearest.py -k 'nearly or grid'"),
    ],
}

SPLINE_PIECES = {
    "_splines/kernels/piece_words.py": [
        ("FLOOR = 2.0**-900", "FLOOR = 0.0", f"{SPLINES} -k bound"),
        ("(n), 2.0 * error)", "(n), 0.0)", f"{SPLINES} -k bound"),
        (HORNER, f"0.5 * {HORNER}", f"{PROOFS} -k prepared"),
    ],
    "_splines/kernels/evaluate.py": [
        ("bound = bound * growth", "bound = bound", f"{SPLINES} -k bound"),
        ("select(rest < 0.0, next_down(point), point)", "point", f"{SPLINES} -k jump"),
    ],
    "_splines/kernels/big_values.py": [
        ("horner_error(n) + 256.0 * U * U", "horner_error(n)", f"{PROOFS} -k record"),
        ("_FLOOR = 2.0**-900", "_FLOOR = 0.0", f"{PROOFS} -k record"),
        ("twos(bottom) - approximate(bottom)[1] - 2", "0", f"{SPLINES} -k odd_denominator"),
        ("smaller(lowest_bit(t[0]), lowest_bit(t[1]))", "lowest_bit(t[0])", f"{SPLINES} -k only_those"),
        (" and x[1] == 0.0", "", f"{SPLINES} -k periodic_point"),
    ],
    "_splines/kernels/big_pieces.py": [("1.0 + 0.0 * whole", "1.0", f"{SPLINES} -k spoils")],
    "_splines/kernels/curves.py": [
        ("(spacing, share))", "(spacing / share, like(share, 1.0)))", "splines/test_curves.py -k granularity")
    ],
    "_splines/kernels/big_roots.py": [
        ("ROUNDING = 2.0**-48", "ROUNDING = 2.0**-56", INTERPOLANTS),
        ("ROUNDING = 2.0**-48", "ROUNDING = 2.0**-40", INTERPOLANTS),
        ("SMALLEST_NORMAL = 2.0**-1022", "SMALLEST_NORMAL = 0.0", INTERPOLANTS),
        ("0]) if j >= k - 2 else 0.0", "0])", INTERPOLANTS),
        (" and not (is_last and is_periodic)", "", INTERPOLANTS),
    ],
    "_splines/kernels/integrate.py": [
        ("select(x[1] < 0.0, next_down(x[0]), x[0])", "x[0]", f"{CALCULUS} -k jump"),
        (" | ((b[0] == a[0]) & (b[1] < a[1]))", "", f"{CALCULUS} -k jump"),
    ],
    "_splines/words.py": [
        ("horner_error.py_func(n) + 2", "0.5 * horner_error.py_func(n) + 2", "splines/test_jit.py -k words")
    ],
    "_splines/kernels/periodic.py": [
        ("select(lost == 0.0, low, math.nan)", "low", f"{SPLINES} -k periodic_point"),
        (" | ((x[0] == limit) & (x[1] < 0.0))", "", f"{SPLINES} -k 'period and not ordinary'"),
    ],
    "_splines/evaluate.py": [("np.where(x[:, 1] < 0,", "np.where(False,", f"{SPLINES} -k periodic_point")],
    "_splines/interpolants.py": [("range(k - 2, k + 1)", "range(1, k + 1)", f"{INTERPOLANTS} -k exact_route")],
    "_splines/roots.py": [
        ("reach += doubts[:, 0]", "pass", f"{CALCULUS} -k cancelled"),
        ("doubt + 2.0**-1000", "doubt", f"{PROOFS} -k range_of"),
        ("2.0**-40 * (np.abs(low)", "0.0 * (np.abs(low)", f"{PROOFS} -k range_of"),
        ("np.abs(high)) + 2.0**-1000", "np.abs(high))", f"{PROOFS} -k range_of"),
        ("np.minimum(low, low[before])", "low", "splines/test_roots.py"),
        ("np.maximum(high, high[before])", "high", "splines/test_roots.py"),
        ("np.abs(arriving * signs[:, 0])", "np.abs(signs[:, 0])", "splines/test_roots.py -k jumps"),
        (" | (counts[:, 1] < 0)", "", "splines/test_roots.py"),
    ],
}

INTERSECTIONS = {
    "_intersections/kernels/predicates.py": [
        ("4.0 * U * (abs(left) + abs(right)) + TINY", "TINY", f"{CERTIFICATES} -k turn"),
        ("4.0 * U * (abs(left) + abs(right)) + TINY", "4.0 * U * (abs(left) + abs(right))", f"{CERTIFICATES} -k turn"),
        ("if grid[j, axis] < grid[j - 1, axis] if rises else grid[j, axis] > grid[j - 1, axis]", "if False", PAIRS),
    ],
    "_intersections/kernels/ends.py": [
        ("(a_low < a_high or a_is_simple)", "True", PAIRS),
        ("(a_sides or a_is_simple)", "True", PAIRS),
    ],
    "_intersections/kernels/subdivision.py": [
        ("_EDGE = 2.0**-44", "_EDGE = 2.0**-47", f"{PROOFS} -k cell"),
        ("_MAX_CUTS_EACH = 30", "_MAX_CUTS_EACH = 56", f"{PROOFS} -k cell"),
        ("8.0 * (rows + 4.0)", "4.0 * (rows + 4.0)", f"{PROOFS} -k cell"),
        ("8.0 * (rows + 4.0)", "8.0 * (rows + 1.0)", f"{PROOFS} -k cell"),
        ("(abs(x) + abs(y) + error) * error", "(abs(x) + abs(y)) * error", f"{PROOFS} -k cell"),
        ("> _shadow_error(x, y, error)", "> 0.0", f"{CERTIFICATES} -k gap"),
        ("margin = 2.0 * _shadow_error(x, y, error)", "margin = 0.0", f"{CERTIFICATES} -k gap"),
        ("4.0 * (abs(ax) + abs(ay) + abs(bx) + abs(by) + 4.0 * error) * error", "0.0", f"{CERTIFICATES} -k gap"),
        ("2.0 * radius + _EDGE * (piece[0] > 0.0)", "2.0 * radius", f"{CERTIFICATES} -k piece"),
        ("2.0 * radius + _EDGE * (piece[1] < 1.0)", "2.0 * radius", f"{CERTIFICATES} -k piece"),
        ("2.0 * radius + _EDGE * (piece[0] > 0.0)", "_EDGE * (piece[0] > 0.0)", f"{CERTIFICATES} -k piece"),
        ("2.0 * radius + _EDGE * (piece[1] < 1.0)", "_EDGE * (piece[1] < 1.0)", f"{CERTIFICATES} -k piece"),
        ("if not 2.0**-100 < low <= high", "if not low <= high", f"{CERTIFICATES} -k range"),
        ("high < 2.0**100", "high", f"{CERTIFICATES} -k range"),
        ("if 2.0**-200 < largest", "if largest", f"{CERTIFICATES} -k range"),
        ("largest < 2.0**200", "largest", f"{CERTIFICATES} -k range"),
        ("if not has_root(bigfloats, other[1], top, bottom, 1)", "if False", f"{CERTIFICATES} -k junction"),
        (" + _EDGE < reach", " < math.inf", f"{CERTIFICATES} -k in_reach"),
        ("32.0 * share * scale", "16.0 * share * scale", f"{CERTIFICATES} -k stretched"),
        (" if share <= 0.0625 else math.nan", "", f"{CERTIFICATES} -k stretched"),
        (" * (heaviest / lightest)", "", f"{CERTIFICATES} -k stretched"),
        ("if high - low < min(abs(low), abs(high)) and", "if", f"{CERTIFICATES} -k moving"),
        ("is_exact &= factor >= 1.0 or", "is_exact &= True or", f"{CERTIFICATES} -k moving"),
    ],
    "_intersections/kernels/implicit.py": [
        ("TANGENT if multiplicity_of(finder, root) > 1 else CROSSING", "CROSSING", f"{PEOPLE} pairs"),
        (" if abs(side) > 0.0 else math.nan", " if abs(side) > 0.0 else -1.0", f"{CERTIFICATES} -k node"),
        ("is_shared |= abs(side) > 0.0 or", "is_shared |= True or", f"{CERTIFICATES} -k node"),
    ],
    "_intersections/kernels/crossing.py": [
        ("bound + U * abs(high + low)", "bound", f"{CERTIFICATES} -k minor"),
        ("4.0 * (a[1] + b[1]) * (a[1] + b[1])", "2.0 * (a[1] + b[1]) * (a[1] + b[1])", f"{PROOFS} -k bend"),
        (" * extent(b, 2)[1]", "", f"{PROOFS} -k bend"),
        ("+ 4.0 * U * (abs(xs[0])", "+ 0.0 * (abs(xs[0])", f"{CERTIFICATES} -k linear"),
        ("doubt = xs[1] + xt[1] + ys[1] + yt[1] + ", "doubt = ", f"{CERTIFICATES} -k linear"),
        (" + x[1] + y[1] + TINY", " + x[1] + y[1]", f"{CERTIFICATES} -k linear"),
        (" * length) + TINY", " * length)", f"{CERTIFICATES} -k linear"),
        (" + x[1] + y[1] + TINY", " + TINY", f"{CERTIFICATES} -k guess"),
        ("2.0 * bend * length) * length", "0.0) * length", f"{CERTIFICATES} -k around"),
        ("reach = 0.25 / (norm * bend)", "reach = 250.0 / (norm * bend)", f"{CERTIFICATES} -k stops_short"),
        ("defect <= 0.125 and ", "", f"{CERTIFICATES} -k contract"),
        ("min(reach, MARGIN)", "reach", f"{CERTIFICATES} -k contract"),
        ("min(reach, MARGIN)", "MARGIN", f"{CERTIFICATES} -k contract"),
    ],
    "_intersections/algebraic_numbers.py": [
        ("> slope * width.numerator", "> 0 * width.numerator", "intersections/test_intersections.py -k by_algebra")
    ],
    "_intersections/subresultants.py": [
        (
            "sizes[0] * (len(g) - 1) + sizes[1] * (len(f) - 1) + 2",
            "max(sizes) + 2",
            "intersections/test_intersections.py -k by_algebra",
        )
    ],
}

SERIES_BOUNDS = "polynomials/test_series.py -k 'bounds or derivation or outgrow'"
SERIES = {
    "_polynomials/kernels/series.py": [
        ("128.0 * U, TINY", "32.0 * U, TINY", SERIES_BOUNDS),
        ("FLOOR = 2.0**-940", "FLOOR = 0.0", SERIES_BOUNDS),
        ("muladd(reach, 2.0, size)", "size", SERIES_BOUNDS),
        ("size = abs(real) + abs(imaginary)", "size = abs(imaginary)", SERIES_BOUNDS),
    ],
    "_polynomials/kernels/shared_series.py": [
        ("64.0 * U * U", "16.0 * U * U", SERIES_BOUNDS),
        ("sizes <= scale[0]", "sizes == sizes", SERIES_BOUNDS),
    ],
    "_polynomials/kernels/chebyshev.py": [
        ("5.0 * (n + 2) ** 3", "5.0 * (n + 2) ** 2", SERIES_BOUNDS),
        ("size = size + total", "size = total", SERIES_BOUNDS),
        ("abs(t) <= 1.0", "t == t", SERIES_BOUNDS),
    ],
    "_polynomials/kernels/hard_series.py": [("2.0**15 * U", "2.0**12 * U", SERIES_BOUNDS)],
    "_polynomials/recurrence_tables.py": [
        ("table[1:-1, WEIGHT] += 2 *", "table[1:-1, WEIGHT] += 0 *", SERIES_BOUNDS),
        ("envelope.factor * M", "M", SERIES_BOUNDS),
    ],
}

CELLS, LENGTHS = "measures/test_bounds.py", "measures/test_lengths.py -k 'not exact_route'"
MEASURES = {
    "_arithmetic/square_roots.py": [
        ("32.0 * U * U", "0.0", f"{CELLS} -k root"),
        ("muladd(shift, shift,", "muladd(shift, 0.0,", f"{CELLS} -k root"),
        ("(doubt <= 0.125) & ", "", f"{CELLS} -k root"),
        (" & (square < 2.0**800)", "", f"{CELLS} -k root"),
        ("combine(below, below, term, -2.0)", "combine(below, below, term, -(2.0**100))", f"{CELLS} -k ratio"),
        ("abs(step), exponent), 2.0)", "abs(step), exponent), 0.5)", f"{CELLS} -k ratio"),
    ],
    "_measures/kernels/cells.py": [
        ("0.0, 3.0 * power_of_two", "0.0, 2.0 * power_of_two", CELLS),
        ("rest + error < 0.999 * size or", "True or", CELLS),
        (" + 2.02 * dropped", "", CELLS),
        ("largest = largest * far + _FLOOR", "pass", CELLS),
        ("least = weight - rest - error if", "least = weight if", CELLS),
        ("bound += _sum_at(rows, _FINE_ERRORS,", "bound += 0.0 * _sum_at(rows, _FINE_ERRORS,", CELLS),
    ],
    "_measures/kernels/length.py": [
        ("slope * radius + error", "error", f"{CELLS} -k speed"),
        ("doubt + 2.0 * error / abs(weight)", "doubt", f"{CELLS} -k speed"),
        ("if reach >= abs(t) and", "if False and", "measures/test_lengths.py -k beyond"),
    ],
    "_measures/kernels/polygons.py": [
        ("length, -(2.0**-200))", "length, -(2.0**-180))", LENGTHS),
        ("result == third or result == _round_near_ties(upper)", "True", LENGTHS),
    ],
    "_measures/kernels/frames.py": [("horner_error(n)\n", "0.0\n", "measures/test_frames.py -k 'not exact_route'")],
    "_measures/exact_length.py": [
        ("_Cell(0, [], 0, 16)", "_Cell(0, [], 0, 0)", f"{CELLS} -k exact"),
        ("_is_steady(q, 1) and ", "", f"{CELLS} -k exact"),
        ("(len(g) > 1 and sign_changes(power_sum(g, -1, 1, 1)))", "False", f"{CELLS} -k exact"),
    ],
}

TABLES = "surfaces/test_evaluate.py -k 'not exact_route'"
SURFACES = {
    "_surfaces/kernels/evaluate.py": [
        ("512.0 * (terms * U) ** 2", "0.0", TABLES),
        ("smaller(size * 2.0**200, FLOOR)", "0.0", f"{TABLES} -k derivation"),
        ("select(size < HUGE, row[1], math.nan)", "row[1]", f"{TABLES} -k overflows"),
    ],
    "_surfaces/kernels/basis.py": [
        ("muladd(norm, growth + FLOOR, FLOOR)", "norm", f"{TABLES} -k derivation"),
        (" and everywhere(x == end)", "", f"{TABLES} -k derivation"),
        ("(abs(high) > FLOOR) & ", "", f"{TABLES} -k underflows"),
    ],
    "_surfaces/kernels/big_values.py": [
        ("if is_plain or _is_flat(weights", "if True or _is_flat(weights", f"{TABLES} -k flat")
    ],
}

MUTATIONS = ARITHMETIC | VALUES | SERIES | SURFACES | MEASURES | ROOT_LISTS | CURVES | SPLINE_PIECES | INTERSECTIONS
