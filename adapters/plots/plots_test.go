package plots

import (
	"bytes"
	"encoding/base64"
	"encoding/xml"
	"errors"
	"fmt"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/internal/fixture"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform"
)

func labeled(points *mat.Dense, class func(i int) string) dataframe.DataFrame {
	labels := make([]string, points.RawMatrix().Rows)
	for i := range labels {
		labels[i] = class(i)
	}
	return dataframe.LoadMatrix(points).Mutate(series.New(labels, series.String, "label"))
}

func cloud(seed uint64, rows, dim int, scale, shift float64) dataframe.DataFrame {
	return labeled(fixture.Affine(fixture.Points(fixture.Clustered, seed, rows, dim), scale, shift), func(i int) string { return fmt.Sprint(i % 3) })
}

func fitted(t *testing.T, config adapters.Config, source, target dataframe.DataFrame) *adapters.OTARIAdapter {
	t.Helper()
	adapter := adapters.NewOTARIAdapter(config)
	fixture.Check(t, adapter.Fit(source, target))
	return adapter
}

// words returns the text of an SVG document, which must be well formed and finite.
func words(t *testing.T, svg []byte) (text string) {
	t.Helper()
	if bad := regexp.MustCompile(`NaN|Inf`).Find(svg); bad != nil {
		t.Errorf("the figure holds %s", bad)
	}
	for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := decoder.Token()
		if err == io.EOF {
			return text
		}
		fixture.Check(t, err)
		if element, ok := token.(xml.StartElement); ok && element.Name.Local == "script" {
			t.Error("the figure holds a script")
		} else if data, ok := token.(xml.CharData); ok && len(bytes.TrimSpace(data)) > 0 {
			text += string(data) + "\n"
		}
	}
}

// page returns the page without its figures, and the text in each of those.
func page(t *testing.T, adapter *adapters.OTARIAdapter, source, target dataframe.DataFrame) (html string, figures []string) {
	t.Helper()
	var whole strings.Builder
	fixture.Check(t, Page{}.Write(t.Context(), &whole, adapter, source, target))
	return regexp.MustCompile(`base64,[^"]*`).ReplaceAllStringFunc(whole.String(), func(data string) string {
		svg, err := base64.StdEncoding.DecodeString(strings.TrimPrefix(data, "base64,"))
		fixture.Check(t, err)
		figures = append(figures, words(t, svg))
		return ""
	}), figures
}

func TestEveryKindOfDataIsDrawn(t *testing.T) {
	label := adapters.Config{Label: "label"}
	many := labeled(fixture.Points(fixture.Clustered, 1, 90, 2), func(i int) string { return fmt.Sprint("class", i%30) })
	for name, c := range map[string]struct {
		source, target dataframe.DataFrame
		config         adapters.Config
		figures        int
		want           string // in the first
	}{
		"plane":         {cloud(1, 50, 2, 1, 0), cloud(2, 40, 2, 1, 3).Drop("label"), label, 5, "no label"},
		"one feature":   {cloud(1, 50, 1, 1, 0), cloud(2, 40, 1, 1, 3), label, 5, "at random heights"},
		"many features": {cloud(1, 20, 70, 1, 0), cloud(2, 30, 70, 1, 3), adapters.Config{Label: "label", Refine: true}, 5, "principal component 2"},
		"many rows":     {cloud(1, 1100, 2, 1, 0), cloud(2, 40, 2, 1, 3), label, 5, "1000 of 1100 rows"},
		"many classes":  {many, many, label, 5, "any other"},
		"far apart":     {cloud(1, 50, 2, 1, 0), cloud(2, 40, 2, 1, 1e9), label, 5, "in units of 1e+09"},
		"huge":          {cloud(1, 50, 3, 1e200, 0), cloud(2, 40, 3, 1e200, 0), adapters.Config{Label: "label", Scale: transform.Standardize}, 5, "principal"},
		"tiny":          {cloud(1, 50, 2, 1e-200, 0), cloud(2, 40, 2, 1e-200, 0), adapters.Config{Scale: transform.Standardize}, 5, "in units of 1e-"},
		"exact":         {cloud(1, 50, 2, 1, 0), cloud(2, 40, 2, 1, 3), adapters.Config{Regularizer: otari.None}, 5, "no label"},
		"all equal":     {cloud(1, 9, 3, 0, 7), cloud(2, 9, 3, 0, 7), label, 4, "(0%)"},
		"one row":       {cloud(1, 1, 2, 1, 0), cloud(2, 1, 2, 1, 3), label, 4, "mapped source, 1 row"},
	} {
		t.Run(name, func(t *testing.T) {
			html, figures := page(t, fitted(t, c.config, c.source, c.target), c.source, c.target)
			if len(figures) != c.figures || !strings.Contains(figures[0], c.want) {
				t.Errorf("%d figures, the first with\n%s\non the page\n%s", len(figures), figures[0], html)
			}
		})
	}
}

func TestNamesAndLabelsStayText(t *testing.T) {
	const name, class = `<script>x</script>`, `"><script>c&</script>`
	points := fixture.Points(fixture.Clustered, 1, 30, 2)
	for i := range 30 {
		points.Set(i, 0, 1000*math.Sin(float64(i))) // It draws a warning that names it.
	}
	source := labeled(points, func(i int) string { return []string{class, "bell\a\xff"}[i%2] }).Rename(name, "X0")
	adapter := fitted(t, adapters.Config{Label: "label"}, source, source)
	html, figures := page(t, adapter, source, source)
	if !strings.Contains(html, "<li>The feature") || !strings.Contains(figures[0], name) || !strings.Contains(figures[0], class) {
		t.Errorf("the text is missing from\n%s\nor\n%s", html, figures[0])
	}
	for _, html := range []string{html, adapter.HTML(), Head(source, 3).HTML(), Head(dataframe.DataFrame{Err: errors.New(name)}, 3).HTML()} {
		if strings.Contains(html, "<script") || !strings.Contains(html, "&lt;script&gt;x") {
			t.Errorf("not escaped: %s", html)
		}
	}
}

func TestOnlyPointwiseConstraintsHoldForOutliers(t *testing.T) {
	points := fixture.Points(fixture.Clustered, 1, 400, 2)
	points.SetRow(333, []float64{300, 300})
	source := dataframe.LoadMatrix(points)
	c, err := compare(fitted(t, adapters.Config{}, source, source), 60, 0, 5, otari.Global, otari.Source)
	fixture.Check(t, err)
	global, pointwise := c.solutions[0].plan.SourcePerplexities()[0], c.solutions[1].plan.SourcePerplexities()[0]
	if len(c.source) != 60 || c.source[0].X != 300 || !(global < 1.1 && pointwise > 4.999) {
		t.Errorf("%d points, the first %v with perplexities %g and %g", len(c.source), c.source[0], global, pointwise)
	}
}

func TestPrincipalComponentsMatchGonum(t *testing.T) {
	x, y := fixture.Points(fixture.Clustered, 1, 80, 12), fixture.Points(fixture.Clustered, 2, 70, 12)
	view, err := newPlane(x, y, columns{names: make([]string, 12)}, transform.NoScale)
	fixture.Check(t, err)
	var (
		pooled, vectors mat.Dense
		pc              stat.PC
	)
	pooled.Stack(x, y)
	pc.PrincipalComponents(&pooled, nil)
	pc.VectorsTo(&vectors)
	for k := range 2 {
		if cosine := floats.Dot(mat.Col(nil, k, &vectors), mat.Col(nil, k, view.components)); !(math.Abs(cosine) > 0.9999) {
			t.Errorf("component %d has cosine %g with gonum's", k, cosine)
		}
	}
	if variances := pc.VarsTo(nil); !strings.Contains(view.x, fmt.Sprintf("(%.0f%%)", 100*variances[0]/floats.Sum(variances))) {
		t.Errorf("the axis says %q for variances %v", view.x, variances)
	}
}

func TestBeforeAFitAndAfterLoading(t *testing.T) {
	source, target := cloud(1, 30, 2, 1, 0), cloud(2, 30, 2, 1, 3)
	adapter := adapters.NewOTARIAdapter(adapters.Config{Label: "label"})
	if figure, err := Points(adapter, source, target); err != nil || len(figure.panels[0]) != 2 {
		t.Errorf("the shift: %v", err)
	}
	if _, err := Plans(adapter, 0); !errors.Is(err, transform.ErrNotFitted) || !strings.Contains(adapter.HTML(), "not fitted") {
		t.Errorf("not fitted: %v, %s", err, adapter.HTML())
	}
	var saved bytes.Buffer
	fixture.Check(t, errors.Join(adapter.Fit(source, target), adapter.Save(&saved)))
	if history := adapter.Model().History(); len(history) != adapter.Plan().Iterations() || history[len(history)-1].Residual > 1e-4 {
		t.Errorf("the history of %d iterations is %v", adapter.Plan().Iterations(), history)
	}
	loaded, err := adapters.Load(&saved, transform.LoadOptions{})
	fixture.Check(t, err)
	if html, figures := page(t, loaded, source, target); len(figures) != 4 || !strings.Contains(html, ErrNoHistory.Error()) {
		t.Errorf("%d figures of a loaded model", len(figures))
	}
}

func TestSaveFile(t *testing.T) {
	figure, err := Perplexities(fitted(t, adapters.Config{}, cloud(1, 30, 2, 1, 0), cloud(2, 30, 2, 1, 3)))
	fixture.Check(t, err)
	saved := func(name string) []byte {
		path := filepath.Join(t.TempDir(), name)
		fixture.Check(t, figure.SaveFile(path))
		content, err := os.ReadFile(path)
		fixture.Check(t, err)
		return content
	}
	if _, err := png.Decode(bytes.NewReader(figure.PNG())); err != nil || !bytes.Equal(saved("a.PNG"), figure.PNG()) {
		t.Errorf("the saved image differs, or: %v", err)
	}
	if text := words(t, saved("a.svg")); !strings.Contains(text, "asked for") || figure.SaveFile(filepath.Join(t.TempDir(), "a.gif")) == nil {
		t.Errorf("a GIF is accepted, or the legend is missing from %s", text)
	}
}

func TestHead(t *testing.T) {
	table := Head(cloud(1, 9, 30, 0, 1e-9), 2)
	if got := strings.Join(table.rows[1], " "); len(table.rows) != 2 || got != "1"+strings.Repeat(" 1e-09", 8)+" …"+strings.Repeat(" 1e-09", 7)+" 1" {
		t.Errorf("%d rows, the second %s", len(table.rows), got)
	}
}

func TestCategoriesAndGapsAreDrawn(t *testing.T) {
	table := func(seed uint64) dataframe.DataFrame {
		colors, gaps := make([]string, 60), fixture.Points(fixture.Gaussian, seed, 60, 1).RawMatrix().Data
		for i := range colors {
			if colors[i] = []string{"red", "blue", "red", "?"}[i%4]; i%10 == 0 {
				gaps[i] = math.NaN()
			}
		}
		return cloud(seed, 60, 1, 1, float64(seed)).Mutate(series.New(colors, series.String, "color")).Mutate(series.New(gaps, series.Float, "gaps"))
	}
	config := adapters.Config{Label: "label", AutoCategorical: true, Impute: true, Refine: true, Space: transform.ModelSpace}
	for _, columns := range [][]string{{"X0", "color", "gaps", "label"}, {"color", "label"}} {
		source, target := table(1).Select(columns), table(2).Select(columns)
		var svg, page bytes.Buffer
		before, err := Points(adapters.NewOTARIAdapter(config), source, target)
		fixture.Check(t, err)
		fixture.Check(t, before.WriteSVG(&svg))
		fixture.Check(t, Page{}.Write(t.Context(), &page, fitted(t, config, source, target), source, target))
		if !strings.Contains(words(t, svg.Bytes()), "principal component 2") || strings.Count(page.String(), "<img") != 5 || !strings.Contains(page.String(), "15 source, 15 target") {
			t.Errorf("%q: %s", columns, regexp.MustCompile(`<img.*`).ReplaceAllString(page.String(), ""))
		}
	}
}

func TestAFigureIsAlsoPlainText(t *testing.T) {
	source := cloud(1, 30, 2, 1, 0)
	figure, err := Perplexities(fitted(t, adapters.Config{}, source, source))
	fixture.Check(t, err)
	if got := words(t, []byte(figure.SVG())); !strings.Contains(got, figure.String()) {
		t.Errorf("the SVG has the words %q", got)
	}
	if !strings.HasPrefix(figure.HTML(), "<img ") || !strings.Contains(figure.HTML(), base64.StdEncoding.EncodeToString(figure.PNG())) {
		t.Errorf("the HTML begins with %.80s", figure.HTML())
	}
}
