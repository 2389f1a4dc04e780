package transform

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/kernel"
	"github.com/go-otari/otari/internal/rows"
	"github.com/go-otari/otari/otari"
)

// Report summarizes a fit.
type Report struct {
	Converged  bool `json:"converged"`
	Iterations int  `json:"iterations"`

	// Cost is the mean cost of a unit of mass, in the units of the scaled points.
	// It leaves out any class term.
	Cost          float64 `json:"cost"`
	DualityGap    float64 `json:"duality_gap"`
	MarginalError float64 `json:"marginal_error"`
	// The least perplexities among the points that have weight.
	MinSourcePerplexity float64 `json:"min_source_perplexity"`
	MinTargetPerplexity float64 `json:"min_target_perplexity"`

	// The settings in force. A side without a constraint has perplexity 0.
	Regularizer      otari.Regularizer `json:"regularizer"`
	Constraint       otari.Constraint  `json:"constraint"`
	Method           otari.Method      `json:"method"`
	Perplexity       float64           `json:"perplexity"`
	TargetPerplexity float64           `json:"target_perplexity"`
	Tolerance        float64           `json:"tolerance"`
	Scale            Scale             `json:"scale"`
	Space            Space             `json:"space"`
	Refined          bool              `json:"refined"`
	Map              Map               `json:"map"`
	Regression       bool              `json:"regression,omitempty"`
	Relax            otari.Relaxation  `json:"relax,omitempty"`
	RelaxCost        float64           `json:"relax_cost,omitempty"`
	// Trust, from 0 to 1, is how far a refined fit's probabilities have left those of an ordinary model, which is
	// trained on the source as it is. Moved is the part of the source's points that are mapped; the others stay
	// as they are. Both are 0 where nothing has shifted, and 1 without refinement. In ModelSpace all points move.
	Trust float64 `json:"trust"`
	Moved float64 `json:"moved"`
	// LeftOut says which of an adapter's columns are not features, and why.
	LeftOut []Finding `json:"left_out,omitempty"`
	// Choices says what was chosen for the user, and why.
	Choices []string `json:"choices,omitempty"`

	SourceRows int `json:"source_rows"`
	TargetRows int `json:"target_rows"`
	// These count the rows that the transport was solved on, if those were a sample. See [Config.Sample].
	SourceSample int `json:"source_sample,omitempty"`
	TargetSample int `json:"target_sample,omitempty"`
	// ClassShares holds the classes' shares of the target, if they were given or estimated.
	ClassShares []float64 `json:"class_shares,omitempty"`
	// UnmappedRows counts the source points that refinement only shifted and scaled, because
	// the target lacks their class. Such a class has a share of 0.
	UnmappedRows int `json:"unmapped_rows"`
	// Shift describes the Linear map of a Regression.
	Shift *Shift `json:"shift,omitempty"`
	// Domains describes those of each side that has several.
	Domains []DomainReport `json:"domains,omitempty"`
	// Dropped says what each relaxed side lost.
	Dropped []Dropped `json:"dropped,omitempty"`
	// Filled lists the features that had missing cells.
	Filled []Filled `json:"filled,omitempty"`
	// Uncompared lists the features by which points were not compared: those that are mostly
	// missing on a side, and categories whose levels the sides hardly share.
	Uncompared []int `json:"uncompared,omitempty"`
	// Kernels names the inner loops in use: "avx512", "avx2", "neon" or "go".
	Kernels string `json:"kernels"`
	// Seconds runs from matrices in memory to the fit, or after FitTransform to
	// the mapped points.
	Seconds float64 `json:"seconds"`
}

// Filled counts the missing cells of one feature.
type Filled struct {
	Feature int    `json:"feature"`
	Column  string `json:"column,omitempty"` // its name, in an adapter's report
	Source  int    `json:"source"`
	Target  int    `json:"target"`
}

// DomainReport describes one of the Domains of a source or a target.
type DomainReport struct {
	Table  Side   `json:"table"`
	Domain int    `json:"domain"`
	Name   string `json:"name,omitempty"` // in an adapter's report
	Rows   int    `json:"rows"`
	// Share is its part of the plan's mass. Fit, from 0 to 1, says how well a source's domain fits
	// the target, and sets its weight.
	Share float64 `json:"share"`
	Fit   float64 `json:"fit,omitempty"`
}

func (r DomainReport) String() string {
	name := cmp.Or(r.Name, fmt.Sprint(r.Domain))
	text := fmt.Sprintf("%q in the %v: %d rows, %.0f%% of the mass", name, r.Table, r.Rows, 100*r.Share)
	if r.Table == SourceSide {
		text += fmt.Sprintf(", fit %.2f", r.Fit)
	}
	return text
}

// reportDomains describes the domains of a side, whose points have the given masses in the plan.
func (f *fitted) reportDomains(s Side, masses []float64) []DomainReport {
	var reports []DomainReport
	for k, domain := range f.alignment(s).Domains {
		reports = append(reports, DomainReport{Table: s, Domain: k})
		if s == SourceSide {
			reports[k].Fit = domain.Fit
		}
	}
	if reports == nil {
		return nil
	}
	for i, k := range f.side(s).Raw.Domains {
		reports[k].Rows++
		reports[k].Share += masses[i]
	}
	for k, count := range f.found.Censuses[s].Domains {
		if k < len(reports) {
			reports[k].Rows = count
		}
	}
	return reports
}

// Dropped is the mass that the points of a relaxed side lost to others of that side.
type Dropped struct {
	Table Side `json:"table"`
	// Mass is a part of the whole. Rows lists the points that kept under half of their weight, from 0. Those that a
	// sample left out are not among them.
	Mass float64 `json:"mass"`
	Rows []int   `json:"rows"`
}

func (d Dropped) String() string {
	const form = "%.1f%% of the %v's mass, with %d rows left under half of their weight"
	return fmt.Sprintf(form, 100*d.Mass, d.Table, len(d.Rows))
}

func (f *fitted) dropped(s Side, weights, masses []float64) Dropped {
	lost := Dropped{Table: s, Mass: floats.Distance(weights, masses, 1) / 2, Rows: []int{}}
	for i, weight := range weights {
		if masses[i] < weight/2 {
			lost.Rows = append(lost.Rows, f.found.Censuses[s].Row(i))
		}
	}
	return lost
}

// Report summarizes the fit.
func (m *Model) Report() (Report, error) {
	f := m.fitted.Load()
	if f == nil {
		return Report{}, ErrNotFitted
	}
	p, config, r := f.problem, m.config, NewReport(f.plan)
	r.Cost += f.found.Discount
	r.Scale, r.Space, r.Map = max(Scale(f.found.Scale), NoScale), config.Space, f.mapIn(config.Space)
	r.Refined, r.Regression, r.Shift = f.refined(), config.Regression, f.shift()
	r.Choices, r.Uncompared = slices.Clone(f.found.Choices), p.Pair.Coding.Uncompared()
	r.Trust, r.Moved = f.trust(config.Space)
	r.Seconds, r.ClassShares = f.elapsed.Seconds(), p.Classes.Shares()
	if f.classes.Probabilities != nil && config.ClassShares == nil {
		r.ClassShares = f.classes.TargetShares()
	}
	if r.Map != Linear && r.Moved > 0 {
		r.UnmappedRows = f.unmappedRows()
	}
	source, target := f.found.Censuses[SourceSide], f.found.Censuses[TargetSide]
	r.SourceRows, r.SourceSample = max(r.SourceRows, source.Total), len(source.Rows)
	r.TargetRows, r.TargetSample = max(r.TargetRows, target.Total), len(target.Rows)
	weights := [...][]float64{p.SourceShares(), f.target().Shares}
	masses := [...][]float64{f.plan.SourceMasses(), f.plan.TargetMasses()}
	for _, s := range []Side{SourceSide, TargetSide} {
		r.Domains = append(r.Domains, f.reportDomains(s, masses[s])...)
		if config.relaxes(s) {
			r.Dropped = append(r.Dropped, f.dropped(s, weights[s], masses[s]))
		}
	}
	for k, inSource := range f.found.Gaps[SourceSide].Counts {
		if inTarget := f.found.Gaps[TargetSide].Counts[k]; inSource+inTarget > 0 {
			r.Filled = append(r.Filled, Filled{Feature: k, Source: inSource, Target: inTarget})
		}
	}
	return r, nil
}

// unmappedRows counts the source's points whose class the target lacks.
func (f *fitted) unmappedRows() (count int) {
	absent := func(class int) bool { return slices.Contains(f.classes.Absent(), class) }
	if !f.sampled(SourceSide) {
		return len(rows.Where(f.problem.Classes.Of, absent))
	}
	for class, size := range f.found.Censuses[SourceSide].Labels {
		if absent(class) {
			count += size
		}
	}
	return count
}

// NewReport summarizes a plan, such as that of an [*otari.NotConvergedError].
// Its Seconds is zero.
func NewReport(plan *otari.Plan) Report {
	settings := plan.Settings()
	r := Report{
		Converged: plan.Status() == otari.Converged, Iterations: plan.Iterations(),
		Cost: plan.Cost(), DualityGap: plan.DualityGap(), MarginalError: plan.Residuals().Marginal,
		MinSourcePerplexity: leastPositive(plan.SourcePerplexities()),
		MinTargetPerplexity: leastPositive(plan.TargetPerplexities()),
		Regularizer:         settings.Regularizer, Constraint: settings.Constraint, Method: settings.Method,
		Perplexity: settings.Perplexity, TargetPerplexity: settings.TargetPerplexity, Tolerance: settings.Tolerance,
		Relax: settings.Relax, RelaxCost: settings.RelaxCost, Kernels: kernel.Name(),
	}
	r.SourceRows, r.TargetRows = plan.Dims()
	return r
}

func leastPositive(values []float64) (least float64) {
	for _, value := range values {
		if value > 0 && (least == 0 || value < least) {
			least = value
		}
	}
	return least
}
