package wording

import (
	"fmt"

	"github.com/go-otari/otari/internal/cell"
)

// Audit is a measured gain. Package transform's describes its fields.
type Audit struct {
	Regression                               bool
	Gain, Low, High                          float64
	Rows, Differing, Labeled, Left, Excluded int
}

func (a Audit) String() string {
	if a.Excluded > 0 {
		return fmt.Sprintf("%s %d more rows do not count, since the fit had their labels.", a.outcome(), a.Excluded)
	}
	return a.outcome()
}

func (a Audit) outcome() string {
	if a.Differing == 0 {
		return "The model and the baseline agree on every row, so it neither gains nor loses."
	}
	number, unit := "%+.1f", "points of accuracy"
	if a.Regression {
		number, unit = "%+.3g", "in RMSE"
	}
	text := fmt.Sprintf("The model and the baseline differ on %d of %d rows. ", a.Differing, a.Rows)
	interval := fmt.Sprintf("from "+number+" to "+number, a.Low, a.High)
	switch {
	case a.Labeled == 0:
		return fmt.Sprintf("%sNone of those has a label that counts, so its gain lies anywhere %s %s.",
			text, interval, unit)
	case a.Low > 0:
		text += "The model is better"
	case a.High < 0:
		text += "The baseline is better"
	default:
		text += "Neither is shown to be better"
	}
	text += fmt.Sprintf(": by %d labels, the model's gain is "+number+" %s", a.Labeled, a.Gain, unit)
	if a.Left == 0 {
		return text + ", which no other label could change."
	}
	return text + ", with a 90% interval " + interval + "."
}

// NeverPredicted follows an audit whose labels have classes that the source lacks, which may be mistyped.
func NeverPredicted(classes []string) string {
	if len(classes) == 0 {
		return ""
	}
	return " These are not classes of the source, so the model never predicts them: " + cell.List(classes, 8) + "."
}
