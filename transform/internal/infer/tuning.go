package infer

// The constants of inference, grouped by how they were chosen.

// These were tried by hand on the reference tasks of docs/figures.md, and rounded.
const (
	rounds         = 5    // in which an account learns from its own labels
	voters         = 10   // nearest source points that vote on a class
	graphNeighbors = 6    // links of a point, over which probabilities are smoothed
	mostSmoothing  = 0.95 // so that a point always keeps some of its own evidence
	roundness      = 0.6  // shrinks the class shape by which neighbors are found, since it does not carry over exactly
	targetWeight   = 4    // of the target in the discriminant, where the source has 1, if classes lie apart
	widest         = 3    // deviation of a point's log-likelihoods, for a shift makes the source's calibration too sure

	learnerSteepness = 10 // log-odds of the discriminant over the votes, per unit of accuracy that it leads by

	clearLoss      = 0.02 // the fall in agreement that rules a view out
	relevanceFloor = 0.1  // of the mean weight, for features that only tell in company

	directPrior    = 3    // weight of the account of no shift, before any evidence
	transportPrior = 3    // that of each account by transport, times the agreement
	near           = 0.3  // how far beyond the source's own gaps a target may lie and still be within it
	leastMisfit    = 0.05 // differences in distance below this are chance

	perfectDistance = 0.9 // that of a perfect account, a little under 1

	planClassWeight = 4  // of the class term in guiding plans, in deviations of the costs
	planPerplexity  = 30 // of those plans, wide enough to serve as a vote

	surprise    = 0.05 // added to a known class's probability, so that one label does not rule an account out
	labelWeight = 0.75 // of a label's log-likelihood, since neighbors' labels repeat each other
)

// These were set on the tests' generated cases, whose class shares are reversed or missing.
const (
	alignedPrior   = 2   // the two aligned accounts err alike, so each counts for less
	farShares      = 0.4 // part of the rows that must change class before alignment tries a second start
	sharePull      = 0.5 // of the cautious account's class shares toward the source's
	distanceWeight = 2   // power by which an account's misfit lowers its weight, if classes lie apart
	clearShift     = 3   // times better that another account must fit to prove a shift
	withinPrior    = 2   // added for no shift where the target lies within the source but its shares differ
	steepness      = 4   // power that turns a ratio of fits into one of weights
)

// These were set on the reference tasks by the Brier score, and by the gain from suggested labels.
// The overlap of the classes is 1 less the agreement.
const (
	apartExponent, overlapExponent     = 1.3, 0.6 // the power that calibrates probabilities, and what overlap takes off it
	apartSharePower, overlapSharePower = 0.3, 0.2 // that by which the source's class shares count, and what overlap adds
	seemingPower                       = 0.75     // that of the shares which the target seems to have, times the overlap
	rare                               = 0.25     // the part of an equal share under which a class counts by the overlap too

	leastDoubt = 0.05 // of a point that might be labeled, since a whole cluster can be sure and wrong
)

// These were set on the three data sets with several sources in docs/figures.md.
const (
	domainRows  = 5       // to a class, which a domain needs to be classified from, or for, by itself
	domainCover = 0.95    // of the source's mass, whose classes a voting domain must have
	ownPart     = 2.0 / 3 // of a target domain's own result, beside that of the whole target
)

// These are the grid that cross-validation on the source searches.
const (
	folds                             = 5
	lightShrinkage, heavyShrinkage    = 0.1, 0.6
	leastTemperature, mostTemperature = 0.5, 100
)

// These bound time and memory, or guard arithmetic. They were not tuned for accuracy.
const (
	sourceLimit    = 10_000 // points of the source that are read
	sampleSize     = 2500   // points of a side, in steps that need only its outline
	viewSize       = 1250   // points of the source on which views are compared
	suggestSample  = 2000   // points whose distances to each other are held
	components     = 96     // principal ones, to which wider tables are reduced
	mostVoters     = 8      // domains that classify the target by themselves
	ownVoters      = 4      // of those, that classify each of its domains
	planSize       = 2000   // points of a side in a guiding plan
	votePlanSize   = 1000   // the same in such a vote
	planTolerance  = 0.1    // guiding plans need not converge
	planIterations = 30     // and each starts from the last
	settledShares  = 0.02   // part of the rows; a smaller change of the shares moves the target too little to search again
)
