"""Every numerical tolerance. They apply to scaled data, whose typical entry is near 1."""

# Stand-ins
TINY = 1e-300  # keeps a divisor off zero and changes no other
FAR = 1e100  # stands in for infinity where 0 * inf would spoil a sum
ENDLESS = 1e40  # what is left of FAR after any scaling, and far above any real value
SOLVER_INFINITY = 1e30  # what CBC and DAQP take for no limit

# Rounding, relative to the size of the terms
ROUNDING = 1e-14  # of a few operations
DUST = 1e-13  # of a product of matrices
ACCUMULATED = 1e-12  # of a sum over all coordinates
CANCELLED = 1e-11  # of a sum of solved values, whose terms should cancel

# One polyhedron
ZERO = 1e-10  # an entry of a tableau or a direction: below TIGHT, so that no step crosses a side
TIGHT = 1e-9  # a slack that counts as none; as LP_FEASIBILITY, so that HiGHS's vertices are tight
SINGULAR = 1e-9  # a singular value that adds nothing to the rank
PIVOT = 1e-8  # the least pivot: dividing by it leaves eight digits
LEEWAY = 1e-8  # widens every derived bound, so that rounding cuts no vertex off
SAME_POINT = 1e-7  # covers LEEWAY applied a few times over
OFF_SPAN = 1e-7  # an edge leaves a subspace by more than the LP that found it could err

# Losses
LOSS_RESOLUTION = 1e-11  # of the observations' size: the accuracy of a vertex's coordinates

# Cones, with rows of length 1 and θ in the unit box
MARGIN = 1e-8  # anything less is a tie: ten times what an LP may violate
VANISHED = 1e-9  # the length of a row that the prior's equalities have cancelled
ZERO_WEIGHT = 1e-12  # a multiplier that is no part of a Farkas proof
IMPLIED_EQUALITY = 1e-7  # a row with more weight in such a proof is zero on the whole cone
CLEARLY_INSIDE = 1e-6  # a hundred MARGINs: safe from the errors of several LPs in a row
NEWTON_DONE = 3e-3  # a relative step; the error after it is its square

# Costs, relative to their largest coefficient
TIED = 1e-9  # a difference between two decisions' costs that an LP cannot resolve
PROJECTED = 1e-10  # a row that (P2) may violate
SAME_COST = 1e-7  # two solvers' answers to one question
TIE_BREAK = 1e-5  # the share of a second cost that settles ties and overturns little else
NUDGE = 1e-4  # of a sample, added to the centre to keep it off exact ties
NEGLIGIBLE_ETA = 1e-7  # an η that the LPs' errors alone could give
PROGRESS = 1e-6  # the least relative gain for which an alternation goes on

# The solvers' own settings, and the checks on their answers
LP_FEASIBILITY = 1e-9  # a hundredth of HiGHS's default, which would blur near vertices
SMALLEST_ENTRY = 1e-12  # the least that HiGHS can be told to keep in a matrix
QP_REGULARISATION = 1e-11  # HiGHS's default would shift (P2) visibly
COMPLEMENTARY = 1e-7  # the duality gap of a verified projection
MIP_GAP = 1e-7  # absolute
MIP_OBJECTIVE = 1e6  # the dearest option is scaled to this, which puts MIP_GAP below rounding
MIP_INTEGRALITY = 1e-8  # a big-M multiplies it
MIP_VERIFIED = 1e-5  # CBC's points are no better than this after unscaling
BILINEAR_FEASIBILITY = 1e-7  # a tenth of SCIP's default, since η shrinks with the cone
BILINEAR_ACCURACY = 1e-6  # of an η from SCIP: what the errors of its rows add up to
STRICT_MARGIN = 1e-5  # a slack or a multiplier that SCIP cannot take for 0
BIG_M_ACCURACY = 1e-6  # of a bound from a big-M program
