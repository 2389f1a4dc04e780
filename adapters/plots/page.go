package plots

import (
	"bytes"
	"context"
	"embed"
	"encoding/base64"
	"errors"
	"fmt"
	"html/template"
	"io"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/go-gota/gota/dataframe"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/adapters/internal/markup"
	"github.com/go-otari/otari/internal/parallel"
	"github.com/go-otari/otari/internal/wording"
	"github.com/go-otari/otari/transform"
)

//go:embed *.html
var pageFiles embed.FS

var pageTemplates = template.Must(template.New("").Funcs(template.FuncMap{
	"text": markup.Printable,
	"sentence": func(clause string) string {
		_, size := utf8.DecodeRuneInString(clause)
		return markup.Printable(strings.ToUpper(clause[:size]) + clause[size:] + ".")
	},
	"percent": func(share float64) string { return fmt.Sprintf("%.0f", 100*share) },
}).ParseFS(pageFiles, "*.html"))

// Page holds what an adapter cannot know of how its frames were read. The zero value is ready to use.
type Page struct {
	// Source and Target name the tables, and Date is that of the fit. The zero time stands for now.
	Source, Target string
	Date           time.Time
	// Settings says how the fit was asked for, such as by flags.
	Settings string
	// Notes say what was guessed, skipped or dropped.
	Notes []string
	// Rows, if not nil, gives each row of the fitted target its number in its file, from 1.
	Rows []int
	// Terms holds your own words for kinds of advice. Those that it lacks name the calls and fields of this module.
	Terms map[transform.AdviceKind]string
}

// content is what the page shows.
type content struct {
	Page
	Report   transform.Report
	Label    string
	Verdict  transform.Verdict
	Answer   answer
	Warnings []string
	Steps    []string
	Suggest  string
	Shifts   []shift
	Shares   []share
	Features int
	Classes  int
	Doubts   doubts
	Summary  template.HTML
	Points   picture
	Solver   []picture
}

// Write writes one self-contained HTML page on a fitted adapter: its verdict, what shifted, the
// class shares, the doubtful rows, what was read, and every figure. The frames are as for Points.
// A figure that cannot be drawn is replaced by the reason.
func (p Page) Write(ctx context.Context, w io.Writer, adapter *adapters.OTARIAdapter, source, target dataframe.DataFrame) error {
	diagnostics, err := adapter.Diagnose(ctx)
	if err != nil {
		return err
	}
	if p.Date.IsZero() {
		p.Date = time.Now()
	}
	terms := wording.Terms(p.Terms)
	c := content{
		Page: p, Label: adapter.Config().Label, Features: len(adapter.Features()), Classes: len(adapter.Classes()),
		Summary: template.HTML(adapter.HTML()), Warnings: terms.Warnings(diagnostics.Findings),
		Suggest: terms.Of(wording.Suggest),
	}
	c.Report, _ = adapter.Report() // Diagnose has found a fit.
	c.Report.Filled = c.Report.Filled[:min(len(c.Report.Filled), listed)]
	c.Report.LeftOut = terms.Word(c.Report.LeftOut...)
	c.Verdict, err = adapter.Verdict(ctx)
	if errors.Is(err, transform.ErrLabels) {
		c.Verdict.Summary = "There is no verdict without the source's labels. " + terms.Of(wording.GiveLabel)
	} else if err != nil {
		return err
	}
	for _, step := range c.Verdict.Steps {
		c.Steps = append(c.Steps, terms.Of(step.Kind))
	}
	c.Answer = answerOf(c.Verdict, c.Report)
	if c.Shifts, err = shifts(ctx, adapter); err != nil {
		return err
	}
	c.Shares, c.Doubts = shares(c.Verdict, adapter.Classes()), p.doubts(c.Verdict, adapter, target)
	points, err := Points(adapter, source, target)
	if err != nil {
		return err
	}
	c.Points = newPicture("Points", "After a good adaptation, each class of the mapped source lies where that class lies in the target.", points, nil)
	for _, s := range solverFigures {
		if err := parallel.Stopped(ctx); err != nil {
			return err
		}
		figure, err := s.draw(adapter)
		c.Solver = append(c.Solver, newPicture(s.heading, s.advice, figure, err))
	}
	return pageTemplates.ExecuteTemplate(w, "page.html", c)
}

// answer is the headline, with the style of its box.
type answer struct{ Headline, Style string }

// answerOf puts the verdict's own rule into a headline.
func answerOf(v transform.Verdict, report transform.Report) answer {
	b := v.Baseline
	switch {
	case v.Movement != nil && v.Cause != "":
		return answer{"Not needed", ""}
	case b == nil:
		return answer{"Unknown", ""}
	case v.Harmful:
		return answer{"No", "harmful"}
	case b.Worthwhile && b.Gain > b.Margin:
		return answer{"Yes", "helpful"}
	case b.Worthwhile:
		return answer{"Perhaps", ""}
	case report.Moved == 0:
		return answer{"Not needed", ""}
	}
	return answer{"No clear gain", ""}
}

var solverFigures = []struct {
	heading, advice string
	draw            func(*adapters.OTARIAdapter) (*Figure, error)
}{
	{"Perplexities", "A row with few effective neighbors is mapped onto single target rows, whatever their noise.", Perplexities},
	{"Convergence", "The residual rises whenever the solver moves on to a less smooth problem.", Convergence},
	{
		"What the constraints do", "A global constraint holds only on average, so remote rows keep one or two neighbors. A pointwise one holds for each.",
		func(adapter *adapters.OTARIAdapter) (*Figure, error) { return Plans(adapter, 0) },
	},
	{
		"Outliers", "A global constraint tends to map outliers onto outliers. One on each source row draws them toward the bulk of the target.",
		func(adapter *adapters.OTARIAdapter) (*Figure, error) { return Outliers(adapter, 0) },
	},
}

// picture is a figure on the page, or the reason that there is none.
type picture struct {
	Heading, Advice, Title string
	Source                 template.HTMLAttr
	Err                    error
}

func newPicture(heading, advice string, figure *Figure, err error) picture {
	p := picture{Heading: heading, Advice: advice, Err: err}
	if err == nil {
		var image bytes.Buffer
		p.Title, p.Err = figure.title, figure.WriteSVG(&image)
		p.Source = template.HTMLAttr(`src="data:image/svg+xml;base64,` + base64.StdEncoding.EncodeToString(image.Bytes()) + `"`)
	}
	return p
}
