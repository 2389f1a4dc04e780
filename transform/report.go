package transform

import (
	"cmp"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/go-otari/otari/internal/kernel"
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
	// Choices says what was chosen for the user, and why.
	Choices []string `json:"choices,omitempty"`

	SourceRows int `json:"source_rows"`
	TargetRows int `json:"target_rows"`
	// ClassShares holds the shares, given or estimated, to which the source's classes
	// were weighted, if they were.
	ClassShares []float64 `json:"class_shares,omitempty"`
	// UnmappedRows counts the source points that Refine only shifted and scaled, because
	// the target lacks their class. Such a class has a share of 0.
	UnmappedRows int `json:"unmapped_rows"`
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
	Table  string `json:"table"` // "source" or "target"
	Domain int    `json:"domain"`
	Name   string `json:"name,omitempty"` // in an adapter's report
	Rows   int    `json:"rows"`
	// Share is its part of the plan's mass. Fit, from 0 to 1, says how well a source's domain fits
	// the target, and sets its weight.
	Share float64 `json:"share"`
	Fit   float64 `json:"fit,omitempty"`
}

func (r DomainReport) String() string {
	text := fmt.Sprintf("%q in the %s: %d rows, %.0f%% of the mass", cmp.Or(r.Name, fmt.Sprint(r.Domain)), r.Table, r.Rows, 100*r.Share)
	if r.Table == "source" {
		text += fmt.Sprintf(", fit %.2f", r.Fit)
	}
	return text
}

func (d *domain) reportSites(masses []float64) []DomainReport {
	reports := make([]DomainReport, len(d.sites))
	for k, s := range d.sites {
		if reports[k] = (DomainReport{Table: d.raw.name, Domain: k}); d.raw.name == "source" {
			reports[k].Fit = s.fit
		}
	}
	for i := 0; d.sites != nil && i < d.raw.count; i++ {
		reports[d.raw.sites[i]].Rows++
		reports[d.raw.sites[i]].Share += masses[i]
	}
	return reports
}

// Dropped is the mass that the points of a relaxed side lost to others of that side.
type Dropped struct {
	Table string `json:"table"` // "source" or "target"
	// Mass is a part of the whole. Rows lists the points that kept under half of their weight, from 0.
	Mass float64 `json:"mass"`
	Rows []int   `json:"rows"`
}

func (d Dropped) String() string {
	return fmt.Sprintf("%.1f%% of the %s's mass, with %d rows left under half of their weight", 100*d.Mass, d.Table, len(d.Rows))
}

func (f *fitted) dropped() (all []Dropped) {
	add := func(d *domain, weights, masses []float64) {
		lost := Dropped{Table: d.raw.name, Mass: floats.Distance(weights, masses, 1) / 2, Rows: []int{}}
		for i, weight := range weights {
			if masses[i] < weight/2 {
				lost.Rows = append(lost.Rows, i)
			}
		}
		all = append(all, lost)
	}
	relax := f.plan.Settings().Relax
	if relax == otari.RelaxSource || relax == otari.RelaxBoth {
		add(f.source, f.sourceShares(), f.plan.SourceMasses())
	}
	if relax == otari.RelaxTarget || relax == otari.RelaxBoth {
		add(f.target, f.target.shares, f.plan.TargetMasses())
	}
	return all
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
