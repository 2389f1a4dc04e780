// Package tuning is the table of the dual solver's constants, each with its reason.
//
// None of them decides what a solution is: a last sweep checks that in float64. They decide how soon it
// is reached, and were chosen on the seeded problems of package otari and on the benchmarks of speed.
// Guards against rounding are not here, but beside the arithmetic that they guard.
package tuning

// Precision. A part is a fraction of the solve's tolerance.
const (
	RowPart        = 0.1   // left to each row in a final sweep, so that the columns may use the rest
	SkippedPart    = 1e-2  // of a marginal, that a final sweep may leave out
	GuideSkipped   = 0.3   // the same in a sweep that only guides, as a fraction of its rows' tolerance
	RelaxedSkipped = 1e-6  // times less for relaxed columns: a trace of mass in a dropped one can be much of the cost
	SystemPart     = 0.01  // an error in mass that is not worth a step of conjugate gradients
	LooseRows      = 1e-2  // the rows' tolerance far from the optimum; anticipating their next step squares it
	RowsByColumns  = 0.03  // nearer to it, their tolerance over the columns' residual
	Stricter       = 10    // by which that falls after a final sweep has disagreed
	Finest         = 1e-12 // the part of a cost that is worth resolving
)

// One row's solve.
const (
	RowSteps        = 200 // enough for bisection to exhaust a float64
	HastySteps      = 8   // may move the smoothing before the mass has settled, which is faster but can cycle
	RestartRatio    = 1e3 // of mass to weight, beyond which a fresh start beats Newton's steps
	SignMargin      = 300 // by which an excess must outweigh the error in mass for its sign to be sure
	SmoothingRatio  = 4   // the most that one step changes ε, since the penalty is far from linear in it
	SelectionMargin = 0.1 // of extra reach, so that the next step seldom needs another selection
	SlopeSteps      = 60  // as RowSteps, in float32
	SlopeLogStep    = 1.5 // as SmoothingRatio, for its logarithm
	LinearSlope     = 0.1 // the largest relative change of slope whose effect is anticipated
)

// Sweeps in float32.
const (
	RoughError        = 3e-6            // about how far their sums are off, relatively
	RoughRows         = 10 * RoughError // the least tolerance that a row can be sure to meet
	RoughColumns      = 64              // fewer do not fill the vectors
	RoughColumnSpan   = 30              // of the weights, beyond which a light column drowns in a heavy one's rounding
	RoughRowSpan      = 1e4             // the same for rows, which are each scaled by their own sum
	RoughFloor        = 1e-15           // the least, over the spread of the costs, that float32's range can hold
	RoughLevels       = 200             // from a row's potential, beyond which float32 blurs its entries
	RoughPriceError   = 3               // in units of ρ, by which the assumed level of relaxed rows' prices may be off
	RoughPriceRange   = 30              // the same below that level; beyond it a row's mass could overflow
	RoughSkipped      = 1e-3            // of the tolerance, in each skipped entry; they fall off too fast to add up
	RoughLateSkipped  = 3               // times less near the end, since a final sweep that disagrees is dear
	RoughLenience     = 8               // levels by which such a sweep may misjudge what is negligible
	RoughUntilTrouble = 6               // setbacks, after which their noise is a suspect
)

// The sampled Hessian.
const (
	BandRows      = 120     // the least worth a band's sums for every column
	UsualEdges    = 100     // a point needs for a step to cut the error tenfold; a third as many cost half again the passes
	LeastEdges    = 32      // for each point of the larger side, however many there are
	EdgeBudget    = 5 << 20 // in all, which is 100 MB
	WholeEntries  = 1 << 14 // up to which the whole Hessian is as cheap as a sample
	CertainShare  = 0.4     // of an even share, above which an entry is always kept
	TallThinning  = 8       // the most that a surplus of rows raises it by, which leaves each row a few edges of its own
	LeastCertain  = 1e-12   // as good as all entries
	Refinement    = 10      // by which a setback lowers the certain share
	Thinning      = 1.25    // aims below the room, so that one more try fits
	WorkerEdges   = 20000   // fewer take less time than waking a goroutine
	GradientSteps = 500     // of conjugate gradients; a poor step is cheaper than more
	SlowJacobi    = 40      // steps, which take as long as building the spanning forest
	DenseColumns  = 2000    // up to which factoring a whole system takes under a second
	SlowCoarse    = 200     // the same for the forest of a large problem
	ForestSystem  = 0.1     // the least fall of the residual that is asked of a new forest
	MassLeeway    = 3       // by which the errors in mass may lag behind the residual
	Clusters      = 64      // whose dense system is still negligible
	ClusterProbes = 24      // rows that tell the columns apart
	LeastCluster  = 400     // columns; with fewer, a finer sample is the cheaper cure
)

// Newton steps. A length is the largest relative change that a step would make to a column's mass.
const (
	Radius          = 10   // the first trust radius at each floor
	LeastRadius     = 0.3  // within which the linear model holds
	Overshoot       = 1.3  // of the radius, up to which shortening a step beats solving again
	Damping         = 1e-3 // times the residual, as in Levenberg-Marquardt, so that convergence stays quadratic
	LeastDamping    = 1e-15
	MostDamping     = 100  // by then the step follows the gradient
	DampingFall     = 30   // after a step that the radius did not hold back
	HeldDampingFall = 4    // after one that it did, where each try costs a large solve
	DampingRise     = 3    // the least after a step that is too long
	DampingAim      = 1.5  // times its length over the radius, so that the next is within
	StarvedFade     = 0.3  // of a starved column's extra damping at each step, so that it gets bolder
	StarvedSteps    = 30   // after which that is lost in rounding
	TellingMass     = 1e-6 // of its weight, below which a column's sums say nothing of its curvature
	ModelResidual   = 0.5  // up to which the quadratic model is a guide
	ActiveSetRounds = 4    // of pinning smoothings; more seldom change the set
	LooseSystem     = 0.15 // the fall of a system's residual, far from the optimum, where it is a poor model
	TightSystem     = 0.03 // near it, or after a setback
	NearResidual    = 0.05 // the typical residual that counts as near
	UsualFall       = 0.1  // of the residual in one step
	Hope            = 1.3  // tolerances that a step may be expected to leave, and still be worth a final sweep
	SearchTrials    = 20   // which shrink a step to nothing
	Armijo          = 0.05 // of the predicted gain that a step must make
	Wolfe           = 0.7  // of the first slope that the last may reverse, where the gain is lost in noise
	GainNoise       = 0.1  // of the mass that a sweep skips, since two sweeps skip much the same
	LeastCut        = 0.01 // the bounds on how a failed step is shortened,
	MostCut         = 0.6
	BlindCut        = 0.3 // and the cut if the gain is no guide
	StepsAtFloor    = 12  // beyond which each counts as a setback
	Trouble         = 3   // setbacks that make a large problem keep close to the path
	TroubleToRefine = 6   // and that make it sample more finely, which is dear and seldom the cure
	RelaxedPatience = 8   // whatever the perplexity, since a relaxed problem that struggles seldom recovers
	Patience        = 8   // plus the perplexity, since the interior-point method's arcs grow with that
)

// ε-scaling. The floor falls once the step to its optimum is shorter than so many widths.
const (
	Near            = 4
	NearCoarse      = 2    // on a coarse problem, whose optima serve as starts, and on a stiff one
	NearTroubled    = 0.3  // where the tangent has misled before
	SettledResidual = 0.1  // the largest, and
	SettledTypical  = 0.01 // the typical one, at which a large problem goes on however long its step is
	Shrink          = 0.25 // the first ratio by which the floor falls; it is squared after an easy fall
	BoldestShrink   = 0.01
	MildestShrink   = 0.5
	BlindShrink     = 0.8  // without the tangent's help
	FloorTrials     = 4    // each with the square root of the ratio
	EasyResidual    = 0.03 // a typical one after a fall that could have been deeper
	FairResidual    = 0.2  // the same, where the falls have been made milder
	HardResidual    = 0.1  // one after a bold fall that was too deep
	WorstResidual   = 20   // the largest that a fall may leave
	FloorUndercut   = 0.3  // of the highest floor that would do, so that one fall is enough
	SlackSteepness  = 1.3  // by which a slack row's penalty is less steep at a lower floor
	RhoFall         = 3    // a deeper fall takes more steps to mend than it saves
	RhoWidths       = 4    // ρ stays above so many widths while the floor has yet to fall
	RhoLevels       = 4    // the first ρ is the range of the prices over this
	RelaxedWidths   = 30   // that a cluster can move in a few steps
)

// Starts.
const (
	BoldLevels       = 24   // from the mean cost to the cheapest; saves a few iterations on most costs
	GentleLevels     = 5    // close to its optimum for any
	BoldResidual     = 2    // a typical one at which a bold start is given up
	WarmResidual     = 1    // the same for the solution of a similar problem
	WarmPatience     = 4    // setbacks, after which a cold start is the sooner
	WarmFloor        = 4    // a warm start's floor is the typical smoothing over this, to soften rows that turn slack
	CenterColumns    = 64   // enough to tell a large problem's scale
	LeastCoarse      = 3000 // points a side from which a coarse problem, and truncation, pay
	CoarseRatio      = 8    // of a side's points to its coarse problem's
	CoarseLeast      = 500  // points, which leave each cluster a few
	CoarseMost       = 2000 // points, if its costs must be stored
	CoarsePartner    = 8    // points kept for each remote one of the other side
	CoarseSmooth     = 3    // its path ends when the median row has under so many times its perplexity
	CoarseMiss       = 0.6  // the typical error in mass at which its start is given up
	CoarseWorstMiss  = 50   // times that, in any one column
	CoarseNeighbors  = 4    // the least perplexity of its points, and by how much that is lower where one stands for many
	CoarseIterations = 300  // by which its path is long enough for any table
	EdgeRows         = 4    // far rows that show mass crossing between clusters
	EdgeRatio        = 16   // of their ε to the typical one; a few steps mend less, and a high floor is dear
	SidePatience     = 12   // setbacks allowed to a problem that is solved only to guide another
	SideTolerance    = 1e-4 // and its tolerance
)

// The start of exact transport, from a few steps toward a sharp entropic plan.
const (
	GuessLeast      = 200  // points a side, below which the simplex method needs no help
	GuessPerplexity = 10   // sharp enough to find most of the optimum's entries, and still easy
	GuessMost       = 50   // the most, where rows are few
	GuessTolerance  = 0.01 // the simplex method mends the rest
	GuessIterations = 12   // beyond which its own pivots are cheaper
)

// Stiff problems, in which ties keep many rows slack far below the ε of the others.
const (
	Stiff      = 0.35  // the product of the two shares and the ratio of the two ε; data without ties stay near 0.1
	RoomWeight = 10    // on a row's remembered room, so that it pins a multiplier that is about to vanish
	RoomFade   = 0.3   // of that memory in a sweep that leaves the multiplier as it was
	SlackFade  = 0.9   // in one that finds the row slack, but with less room
	SharpRoom  = 3     // times the edges, for a row that is tied to many equal columns
	StrongEdge = 0.003 // of a column's curvature, from which an edge holds it in an aggregate
)

// Wide columns: those that far rows supply, with a large ε.
const (
	WideRatio   = 2    // of a width to the typical one
	WideBoost   = 4    // times that ratio, on the chance that an entry is sampled
	WideLeeway  = 1.3  // the ratio of mass to weight up to which a trial may leave one
	WideMove    = 1.5  // typical widths, within which a move is harmless
	FarRatio    = 4    // of a row's ε to the typical one
	FarChange   = 0.2  // of that ε, beyond which the row's linear prediction fails
	LightRatio  = 0.1  // of a column's width to a heavy row's, below which a step cannot hit its range
	LightTries  = 12   // rounds of solving those
	LoneRows    = 0.01 // the tolerance of a point that is solved by itself; a sweep follows
	LoneSkipped = 1e-3 // of its mass, that it may leave out
)

// Kernel truncation.
const (
	BlockRows     = 48       // share their margins
	BlockAspect   = 3        // of a block's height to a tile's width, as they grow
	MarginBytes   = 16 << 20 // below which the tiles are too coarse to be worth having
	GroupRows     = 6        // share the columns that a screen marks: the height of the kernels' tile
	CachedColumns = 1024     // whose points stay in cache
	CachedCosts   = 1 << 16  // that stay in cache until they are swept
	NearlyAll     = 0.75     // of the tiles, which take as long as all
	Crowded       = 0.5      // of the pairs, beyond which gathering the marked ones takes longer than it saves
	Cramped       = 1.1      // times its perplexity in columns, below which a row's smoothing may grow without bound
	TileSlack     = 1.5      // widths by which a row's reach may exceed its guess at no loss
	ScreenSlack   = 0.7      // the same under a screen, where every extra column is computed
	ScreenRigor   = 4        // times less lenience under a screen, which has no spare columns in its tiles
	RemoteRatio   = 8        // of a row's ε to the typical one, beyond which all columns look alike to it
	SearchSample  = 32       // one column in so many tells a new row's reach
	SearchReach   = 4        // times its perplexity in columns, which a row reaches as a rule
	SearchLeast   = 8        // more of the sample, against its noise
	SearchRatio   = 200      // of the columns to a row's perplexity, from which a search beats reading all
)

// The interior-point method.
const (
	MostArcs        = 2 << 20 // bound its memory
	InteriorRounds  = 300     // several times what it usually takes
	Usable          = 0.1     // the residual from which Newton's method can finish
	FinishPatience  = 100     // setbacks allowed to it then, since what comes next is dearer
	Depth           = 1e-3    // of the barrier below what the tolerance allows, at which the dual variables are first tried
	Shallow         = 10      // the same in a second try
	Deeper          = 10      // by which that falls while they are not good enough
	LeastDepth      = 1e-10   // where rounding has the last word
	Coarsest        = 1e-6    // in place of Finest, in a last try
	GuideGap        = 0.03    // of the price of smoothing, for the smoother plan that chooses the arcs
	GuideLeast      = 10      // that plan's least perplexity
	GuideRatio      = 2       // of that to the problem's
	GuideMost       = 0.9     // of the highest that is feasible
	GuideFinest     = 1e-6    // its least tolerance
	GuideRows       = 1e-3    // that of its rows, if it has not converged
	ArcShare        = 0.03    // of an even share, above which its entries become arcs
	ArcSkipped      = 0.1     // of a row's mass, that need not be looked at for those
	ArcsByNeighbor  = 4       // about how many they are, which sizes each one's barrier
	ConstraintSize  = 0.1     // of its weight, which sizes a constraint's
	NewArcs         = 3       // for a row in one round; more are mostly not needed
	NewArcShare     = 1e-3    // of a row's mass, that makes an entry an arc while the barrier is high
	NewArcMass      = 0.01    // the most that it starts with
	LeastRowScale   = 1e-6    // of the first barrier, so that rows which the guide left sharp get new arcs too
	BoldReach       = 4       // times the way to the nearest bound; it takes a third as many steps as stopping short
	BoldClip        = 0.3     // of its value, that a variable then keeps
	ToBoundary      = 0.95    // of the way there, in a careful step
	LeastCentering  = 0.05    // the bounds on the ratio by which the barrier falls
	MostCentering   = 0.6
	FirstCentering  = 0.5
	BarrierRise     = 100  // the most in a round, after new arcs
	InteriorFloor   = 1e-3 // the first, beside the barrier
	LeastRoom       = 0.01 // in log perplexity, that the floor's gap is reckoned with
	SlackRoom       = 4    // a constraint is slack if its room is over the tolerance divided by this
	InteriorDamping = 1e-3 // times the tolerance; it only keeps rounding from moving groups that nothing links
	InteriorSystem  = 1e-3 // the fall of a system's residual; an error there is not mended by a line search
	EasedRatio      = 0.3  // of a relaxed row's mass to its weight, below which its barrier is raised to match
	Inside          = 0.3  // how far within their bounds the variables start
)
