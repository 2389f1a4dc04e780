package plots

import (
	"bytes"
	"context"
	"encoding/base64"
	"fmt"
	"io"
	"strings"

	"github.com/go-gota/gota/dataframe"

	"github.com/go-otari/otari/adapters"
	"github.com/go-otari/otari/internal/markup"
)

const pageTop = `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>OTARI adaptation</title>
<style>
body { font: 15px/1.45 system-ui, sans-serif; max-width: 66rem; margin: 2rem auto; padding: 0 1rem; color: #1a1a1a; background: #fff }
caption { display: none }
table { border-collapse: collapse }
th, td { text-align: left; vertical-align: top; padding: .2rem 1.2rem .2rem 0; border-bottom: 1px solid #ddd }
td, li { overflow-wrap: anywhere }
li { border-left: 4px solid #e69f00; padding-left: .6rem; margin: .4rem 0; list-style: none }
ul { padding: 0 }
img { max-width: 100%; height: auto }
</style>
</head>
<body>
<h1>OTARI adaptation</h1>
`

// WritePage writes one self-contained HTML page with the summary of a fitted adapter,
// its warnings and every figure. The frames are as for Points. A figure that cannot be
// drawn is replaced by the reason.
func WritePage(ctx context.Context, w io.Writer, adapter *adapters.OTARIAdapter, source, target dataframe.DataFrame) error {
	diagnostics, err := adapter.Diagnose(ctx)
	if err != nil {
		return err
	}
	points, err := Points(adapter, source, target)
	if err != nil {
		return err
	}
	var page strings.Builder
	page.WriteString(pageTop + adapter.HTML() + "<h2>Warnings</h2>\n")
	if len(diagnostics.Warnings) == 0 {
		page.WriteString("<p>None.</p>\n")
	}
	for _, warning := range diagnostics.Warnings {
		fmt.Fprintf(&page, "<ul><li>%s</li></ul>\n", markup.Text(warning))
	}
	for _, section := range []struct {
		heading, advice string
		draw            func() (*Figure, error)
	}{
		{
			"Points", "After a good adaptation, each class of the mapped source lies where that class lies in the target.",
			func() (*Figure, error) { return points, nil },
		},
		{
			"Perplexities", "A row with few effective neighbors is mapped onto single target rows, whatever their noise.",
			func() (*Figure, error) { return Perplexities(adapter) },
		},
		{
			"Convergence", "The residual rises whenever the solver moves on to a less smooth problem.",
			func() (*Figure, error) { return Convergence(adapter) },
		},
		{
			"What the constraints do", "A global constraint holds only on average, so remote rows keep one or two neighbors. A pointwise one holds for each.",
			func() (*Figure, error) { return Plans(adapter, 0) },
		},
		{
			"Outliers", "A global constraint tends to map outliers onto outliers. One on each source row draws them toward the bulk of the target.",
			func() (*Figure, error) { return Outliers(adapter, 0) },
		},
	} {
		if err := ctx.Err(); err != nil {
			return err
		}
		fmt.Fprintf(&page, "<h2>%s</h2>\n", section.heading)
		figure, err := section.draw()
		if err != nil {
			fmt.Fprintf(&page, "<p>Not drawn: %s.</p>\n", markup.Text(err.Error()))
			continue
		}
		var image bytes.Buffer
		if err := figure.WriteSVG(&image); err != nil {
			return err
		}
		fmt.Fprintf(&page, "<p>%s</p>\n<img alt=\"%s\" src=\"data:image/svg+xml;base64,%s\">\n",
			section.advice, markup.Text(figure.title), base64.StdEncoding.EncodeToString(image.Bytes()))
	}
	_, err = io.WriteString(w, page.String()+"</body>\n</html>\n")
	return err
}
