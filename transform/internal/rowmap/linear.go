package rowmap

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/go-otari/otari/internal/space"
	"github.com/go-otari/otari/otari"
	"github.com/go-otari/otari/transform/internal/geometry"
	"github.com/go-otari/otari/transform/internal/points"
)

// FitLinear fits the affine map between the sides as the plan weighs them, and says how far it goes.
func FitLinear(pair geometry.Pair, plan *otari.Plan) (space.Linear, string) {
	numbers := pair.Coding.NumberFeatures(pair.Source.Raw.Dim())
	if numbers == nil {
		return space.Linear{}, "the linear map changes nothing, since no feature is a number"
	}
	source, target := pair.Source.Raw, pair.Target.Raw
	source.Shares, target.Shares = plan.SourceMasses(), plan.TargetMasses()
	return space.NewLinear(source.Cloud().Columns(numbers), target.Cloud().Columns(numbers))
}

// Linear returns the maps of FitLinear's result. A column that a side lacks has nothing to move, so
// its points get that from the barycentric maps, which must be in the same units.
func Linear(pair geometry.Pair, affine space.Linear, model bool, barycentricForward, barycentricInverse Map) (forward, inverse Map) {
	coding := pair.Coding
	if len(affine.From.Spread) > len(coding.NumberFeatures(pair.Source.Raw.Dim())) {
		coding = coding.AllNumbers() // That of a regression also moves those by which points are not compared.
	}
	return linear{pair.Source.Raw, pair.Target.Units(model), coding, affine, barycentricForward},
		linear{pair.Target.Raw, pair.Source.Units(model), coding, affine.Inverse(), barycentricInverse}
}

type linear struct {
	fitted      points.Set
	units       geometry.Units
	coding      space.Coding
	affine      space.Linear
	barycentric Map
}

func (l linear) Fitted(ctx context.Context) (*mat.Dense, error) { return l.New(ctx, l.fitted) }

func (l linear) New(ctx context.Context, raw points.Set) (*mat.Dense, error) {
	images := l.units.Express(l.coding.MoveNumbers(raw.Matrix, l.affine.Apply))
	if len(l.fitted.Lacking) > 0 && !l.units.Model {
		barycenters, err := l.barycentric.New(ctx, raw)
		if err != nil {
			return nil, err
		}
		for _, k := range l.fitted.Lacking {
			images.SetCol(k, mat.Col(nil, k, barycenters))
		}
	}
	return l.units.Finite(raw, images)
}
